//! Up to 16 limbs, no branch and no address may depend on an operand's value.
//!
//! valgrind hides ADX and AVX-512, so this test single-steps each kernel on the real CPU, and
//! compares the instructions run and the addresses used across very different operands.

use crate::harness::cpus;
use crate::patterns::{ones, random, runs};
use fastmpn::internals::{Context, Crossover, Isa, Operands, TINY, multiply};
use iced_x86::{Decoder, DecoderOptions, InstructionInfoFactory, Register};
use std::cell::RefCell;

type Registers = [libc::greg_t; 23];

thread_local!(static STEPS: RefCell<Vec<Registers>> = RefCell::new(Vec::with_capacity(1 << 16)));

extern "C" fn record(_: i32, _: *mut libc::siginfo_t, context: *mut libc::ucontext_t) {
    // SAFETY: the kernel passes the interrupted context.
    STEPS.with_borrow_mut(|steps| steps.push(unsafe { (*context).uc_mcontext.gregs }));
}

fn value(registers: &Registers, register: Register) -> u64 {
    use libc::*;
    let general = [
        REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI, REG_R8, REG_R9,
        REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15,
    ];
    assert!(!register.is_vector_register(), "a gather hides its addresses from this test");
    if register.is_gpr() {
        registers[general[register.full_register().number()] as usize] as u64
    } else {
        0
    }
}

/// The address of each instruction that `work` runs, and of each operand in memory.
fn trace(work: &mut dyn FnMut()) -> Vec<u64> {
    STEPS.with_borrow_mut(Vec::clear);
    // SAFETY: the handler touches only `STEPS`, and the trap flag is set only around `work`.
    unsafe {
        let action = libc::sigaction {
            sa_sigaction: record as *const () as usize,
            sa_flags: libc::SA_SIGINFO,
            ..std::mem::zeroed()
        };
        assert_eq!(libc::sigaction(libc::SIGTRAP, &action, std::ptr::null_mut()), 0);
        std::arch::asm!("pushfq", "bts qword ptr [rsp], 8", "popfq");
        work();
        std::arch::asm!("pushfq", "btr qword ptr [rsp], 8", "popfq");
    }
    let (mut addresses, mut factory) = (Vec::new(), InstructionInfoFactory::new());
    STEPS.with_borrow(|steps| {
        for registers in steps {
            let at = registers[libc::REG_RIP as usize] as u64;
            // SAFETY: code is readable, and more follows any instruction that runs.
            let code = unsafe { std::slice::from_raw_parts(at as *const u8, 15) };
            let instruction = Decoder::with_ip(64, code, at, DecoderOptions::NONE).decode();
            assert!(!instruction.is_invalid());
            addresses.push(at);
            for memory in factory.info(&instruction).used_memory() {
                addresses.extend(
                    memory.virtual_address(0, |register, _, _| Some(value(registers, register))),
                );
            }
        }
    });
    addresses
}

/// Whether `work(r, a, b)` leaves one trace whatever the limbs of `a` and `b` are.
fn is_oblivious(mut work: impl FnMut(&mut [u64], &[u64], &[u64])) -> bool {
    let (mut r, mut limbs) = ([0; 2 * TINY], [0; 2 * TINY]);
    let mut traces = Vec::new();
    for values in [vec![0; 2 * TINY], ones(2 * TINY), random(2 * TINY, 1), runs(2 * TINY, 2)] {
        limbs.copy_from_slice(&values);
        let mut call = || work(&mut r, &limbs[..TINY], &limbs[TINY..]);
        call();
        traces.push(trace(&mut call));
    }
    traces.iter().all(|trace| trace.len() > 3 && *trace == traces[0])
}

#[test]
fn the_trace_sees_a_branch_and_an_address() {
    use std::hint::black_box;
    assert!(is_oblivious(|r, a, b| r[0] = a[0].wrapping_mul(b[0])));
    assert!(!is_oblivious(
        |r, a, _| r[0] = a.iter().take_while(|&&limb| black_box(limb) == 0).count() as u64
    ));
    assert!(!is_oblivious(|r, a, b| r[0] = b[a[0] as usize % TINY]));
}

fn check_shapes(is_wanted: fn(usize, usize) -> bool) {
    for cpu in cpus() {
        for from in [usize::MAX, 0].into_iter().take(if cpu.isa() == Isa::Portable { 1 } else { 2 })
        {
            let mut context = Context::new(cpu);
            let vector = Crossover { balanced: from, unbalanced: from };
            (context.params.mul.toom.vector, context.params.sqr.toom.vector) = (vector, vector);
            // A second length of 0 stands for the square.
            for (an, bn) in (1..=TINY).flat_map(|an| (0..=an).map(move |bn| (an, bn))) {
                let product = |r: &mut [u64], a: &[u64], b: &[u64]| {
                    let b = if bn == 0 { &a[..an] } else { &b[..bn] };
                    multiply(&context, &mut r[..an + b.len()], Operands::new(&a[..an], b)).unwrap();
                };
                assert!(
                    !is_wanted(an, bn) || is_oblivious(product),
                    "{cpu:?} from {from}: {an} by {bn}"
                );
            }
        }
    }
}

/// The shapes of elliptic curves, and a spread of the others.
#[test]
fn tiny_products_keep_their_secrets() {
    check_shapes(|an, bn| bn == 0 || bn == an || an == 13);
}

#[test]
#[ignore = "takes a minute"]
fn every_tiny_product_keeps_its_secrets() {
    check_shapes(|_, _| true);
}
