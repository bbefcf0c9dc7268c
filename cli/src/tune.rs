//! `fastmpn tune`.

use crate::arguments::Tune;
use crate::gmp::Gmp;
use crate::system::{replace_file, say, with_file_beside};
use fastmpn::internals::Process;
use fastmpn_tune::{Host, Outcome};
use indicatif::{ProgressBar, ProgressStyle};
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::time::Duration;

pub fn run(out: &mut impl Write, Tune { quick, output }: &Tune) -> io::Result<()> {
    let cannot_write = |error: io::Error| {
        io::Error::other(format!("cannot write {}: {}", output.display(), error.kind()))
    };
    let to_file = output != Path::new("-");
    if to_file {
        // Better to fail now than in six minutes.
        check_writable(output).map_err(cannot_write)?;
    }

    let cpu = Process::get().context.cpu;
    let time = Duration::from_secs(if *quick { 45 } else { 360 });
    say!(
        "Tuning for {} takes about {} seconds. Leave the machine idle.",
        cpu.isa().name(),
        time.as_secs()
    );
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {msg}")
        .map_err(io::Error::other)?;
    let bar = ProgressBar::new(1000).with_style(style);
    // Only there does GMP keep calls by their length.
    let gmp = cfg!(target_arch = "aarch64").then(Gmp::load).and_then(|gmp| {
        gmp.inspect_err(|cause| say!("The crossovers with GMP stay as they are built in: {cause}."))
            .ok()
    });
    let host = gmp.map(|gmp| &*Box::leak(Box::new(gmp)) as &dyn Host);
    let Outcome { params, changes: [found, kept], gains } =
        fastmpn_tune::tune(cpu, host, time, &mut |what, done| {
            if bar.is_hidden() && bar.message() != what {
                say!("{:>3.0}% {what}", 100.0 * done);
            }
            bar.set_message(what.to_owned());
            bar.set_position((1000.0 * done) as u64);
        });
    bar.finish_and_clear();
    say!(
        "Of {found} values that differ from the built-in ones, {kept} beat them clearly and are kept."
    );
    say!("The speed-up over the built-in file:");
    gains.iter().for_each(|(work, gain)| say!("  {gain:.2}  {work}"));

    let text = format!(
        "/* gmp-mparam.h for fastmpn, made by `fastmpn tune{}`.\n   CPU: {}\n   Instruction set: {} ({}) */\n{params}",
        if *quick { " --quick" } else { "" },
        cpu_name(),
        cpu.isa().name(),
        cpu.description(),
    );
    if !to_file {
        return out.write_all(text.as_bytes());
    }
    if let Err(error) = replace(output, &text) {
        // The measurements are not to be lost.
        out.write_all(text.as_bytes())?;
        return Err(cannot_write(error));
    }
    writeln!(
        out,
        "Wrote {0}. To use it: export FASTMPN_MPARAM={0}",
        fs::canonicalize(output)?.display()
    )
}

/// Whether it is a device or a pipe, which is written as it is.
fn is_special(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

fn check_writable(path: &Path) -> io::Result<()> {
    match path.file_name() {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        None => Err(io::ErrorKind::InvalidFilename.into()),
        // To open a pipe would wait for its reader, and then end that one's input.
        _ if path.metadata().is_ok_and(|it| it.file_type().is_fifo()) => Ok(()),
        _ if is_special(path) => fs::OpenOptions::new().write(true).open(path)?.write_all(b"\n"),
        _ if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
            Err(io::ErrorKind::NotADirectory.into())
        }
        // A full disk, or a limit on the size of files, shows only when something is written.
        _ => with_file_beside(path, |mut file, _| file.write_all(&[b' '; 8192]))
            .and_then(|()| check_old(path)),
    }
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    if is_special(path) {
        return fs::write(path, text);
    }
    if path.exists() {
        fs::copy(path, path.with_added_extension("old"))?;
    }
    replace_file(path, text.as_bytes())
}

/// An existing file is to be copied, with `.old` added to its name.
fn check_old(path: &Path) -> io::Result<()> {
    let old = path.with_added_extension("old");
    if path.exists() {
        fs::File::open(path)?;
        if old.exists() {
            fs::OpenOptions::new().write(true).open(old)?;
        }
    }
    Ok(())
}

fn cpu_name() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map_or("unknown", |(_, value)| value.trim())
    };
    format!("{}, family {}, model {}", field("model name"), field("cpu family"), field("model"))
}
