//! Hosts with threads, forks and signals of their own.

use crate::program::{Program, run, settings};

/// The program checks for itself, and is told how many threads a product may have.
fn survives(source: &str, flags: &[&str]) {
    let program = Program::linked(source, flags);
    settings().for_each(|setting| _ = run(program.command().envs(setting)).reached_the_library());
}

#[test]
fn many_threads_at_once_and_in_turn() {
    survives("many_threads.c", &[]);
}

#[test]
fn fork_after_and_during_a_product() {
    survives("fork.c", &[]);
}

#[test]
fn a_jump_out_of_a_signal_handler() {
    survives("interrupt.c", &[]);
}

#[test]
fn a_product_inside_a_signal_handler() {
    survives("inside_handler.c", &[]);
}

#[test]
fn a_signal_that_the_host_waits_for() {
    survives("sigwait.c", &[]);
}

#[test]
fn no_thread_can_be_made() {
    survives("no_threads.c", &["-rdynamic"]);
}

#[test]
fn allocators_are_called_only_on_the_callers_thread() {
    survives("allocator.c", &["-rdynamic", "-lgmp"]);
}

#[test]
fn workers_do_not_keep_a_process_alive() {
    let program = Program::linked("main_thread_ends.c", &[]);
    run(program.command().env("FASTMPN_THREADS", "2")).reached_the_library();
}

#[test]
fn products_that_interrupt_each_other_from_other_stacks() {
    let program = Program::linked("switched_stacks.c", &[]);
    for mode in ["disarmed", "jumped", "green"] {
        for threads in ["1", "2"] {
            run(program.command().env("FASTMPN_THREADS", threads).arg(mode)).reached_the_library();
        }
    }
}

#[test]
fn abandoned_scratch_is_taken_back_on_proof_and_never_fails_a_call() {
    let program = Program::linked("abandoned.c", &["-fno-stack-clash-protection"]);
    run(&mut program.command()).reached_the_library();
}

#[test]
fn no_call_waits_for_the_loader() {
    let program = Program::new("loader_locks.c", &[]);
    let plugin = Program::new("loader_locks.c", &["-DPLUGIN", "-shared", "-fPIC", "-lgmp"]);
    for early in [None, Some(("EARLY", "1"))] {
        let mut command = program.preloaded();
        run(command.env("FASTMPN_STATS", "1").envs(early).arg(plugin.path())).reached_the_library();
    }
}

#[test]
fn thread_sanitizer_finds_no_race() {
    let program = Program::linked("sanitized.c", &["-fsanitize=thread", "-lgmp"]);
    for threads in ["1", "3"] {
        // Its shadow memory has no room for all the addresses that a new kernel may choose.
        let mut command = program.under(&["setarch", "--addr-no-randomize"]);
        let outcome = run(command.env("FASTMPN_THREADS", threads)).reached_the_library();
        assert!(!outcome.errors.contains("ThreadSanitizer"), "{}", outcome.errors);
    }
}
