//! Emits the one building block of every `mulx` kernel, the row, and wraps a body as a function.
//!
//! A row multiplies a few limbs by `rdx`, adds a window of limbs held in registers, and retires
//! the lowest limb to memory. Low halves ride the carry flag and high halves the overflow flag,
//! so the two chains run side by side. A window of w limbs, plus one limb of memory, plus a
//! w-by-1 product is below 2^(64(w+1)): no carry ever leaves a row.

/// The window's registers, those that need no saving first. `rax` is a temporary.
pub const WINDOW: [&str; 9] = ["r9", "r10", "r11", "rbx", "rbp", "r12", "r13", "r14", "r15"];
const SPARE: &str = "r8";
/// Adding from memory takes no register, and no instruction to clear one.
pub const ZERO: &str = "qword ptr [rip + 9f]";
const CALLEE_SAVED: [&str; 6] = ["rbx", "rbp", "r12", "r13", "r14", "r15"];

/// The address of a limb.
#[derive(Clone, Copy)]
pub struct Limb(pub &'static str, pub usize);

impl Limb {
    pub fn plus(self, limbs: usize) -> Self {
        Self(self.0, self.1 + limbs)
    }
}

impl std::fmt::Display for Limb {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "qword ptr [{} + {}]", self.0, 8 * self.1)
    }
}

/// `window, retired = window + factor[..width] * multiplier (+ retired)`.
pub struct Row {
    pub factor: Limb,
    pub width: usize,
    /// How many limbs the window holds before the row; it holds `width` afterwards.
    pub live: usize,
    pub retired: Limb,
    /// Whether `retired` already holds a limb to add.
    pub accumulate: bool,
}

/// How rows are written. Each way takes 10% to 20% less than the other on its own CPUs.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Style {
    /// For Zen 3, where a `mulx` from memory is slow to issue: factors are loaded apart. A row then
    /// takes as long to issue as its chains take, so the next may as well wait for its flags.
    #[default]
    Chained,
    /// For Zen 4, Zen 5 and Intel's, which issue rows faster than their chains run: each clears the
    /// flags afresh. None has an `add` or an `adc`, which cost Zen 4 a tenth of a tiny product.
    Overlapped,
}

#[derive(Default)]
pub struct Assembler {
    style: Style,
    lines: Vec<String>,
    /// Whether the window's lowest limb is in `SPARE`. Each row moves it there, or back.
    is_swapped: bool,
    /// Whether the carry and the overflow flag are known to be clear.
    has_clear_flags: bool,
}

macro_rules! emit {
    ($assembler:expr, $($line:literal),+) => {{ $($assembler.line(format!($line));)+ }};
}
pub(crate) use emit;

impl Assembler {
    pub fn new(style: Style) -> Self {
        Self { style, ..Self::default() }
    }

    pub fn line(&mut self, line: String) {
        self.has_clear_flags &= line.starts_with("mov ");
        self.lines.push(line);
    }

    /// The register that holds limb j of the window.
    pub fn window(&self, j: usize) -> &'static str {
        if j == 0 && self.is_swapped { SPARE } else { WINDOW[j] }
    }

    /// Puts the window where `WINDOW` says, as each turn of a loop must leave it.
    pub fn settle(&mut self) {
        if std::mem::take(&mut self.is_swapped) {
            let lowest = WINDOW[0];
            emit!(self, "mov {lowest}, {SPARE}");
        }
    }

    /// Returns the instruction with which a lone carry chain starts. It may clear `rax`.
    pub fn start_chain(&mut self) -> &'static str {
        if self.style == Style::Chained {
            return "add";
        }
        emit!(self, "xor eax, eax");
        "adcx"
    }

    pub fn end_chain(&mut self, top: &str) {
        match self.style {
            Style::Chained => emit!(self, "adc {top}, 0"),
            Style::Overlapped => emit!(self, "adcx {top}, {ZERO}"),
        }
    }

    pub fn row(&mut self, multiplier: Limb, row: &Row) {
        emit!(self, "mov rdx, {multiplier}");
        self.row_by_rdx(row);
    }

    pub fn row_by_rdx(&mut self, row: &Row) {
        if row.live == 0 {
            self.first_row(row);
        } else {
            self.later_row(row);
        }
    }

    /// With nothing in the window, one carry chain is enough.
    fn first_row(&mut self, row: &Row) {
        let Row { factor, retired, .. } = *row;
        let (lowest, top) = (WINDOW[0], WINDOW[row.width - 1]);
        self.is_swapped = false;
        let has_chain = row.accumulate || row.width > 1;
        let mut add = if has_chain { self.start_chain() } else { "" };
        emit!(self, "mulx {lowest}, rax, {factor}");
        if row.accumulate {
            emit!(self, "{add} rax, {retired}");
            add = "adcx";
        }
        emit!(self, "mov {retired}, rax");
        for j in 1..row.width {
            let (below, high, limb) = (WINDOW[j - 1], WINDOW[j], factor.plus(j));
            emit!(self, "mulx {high}, rax, {limb}", "{add} {below}, rax");
            add = "adcx";
        }
        if has_chain {
            self.end_chain(top);
        }
    }

    /// Each high half lands in the register just consumed, which slides the window by a limb.
    fn later_row(&mut self, row: &Row) {
        let Row { factor, retired, .. } = *row;
        let leaving = self.window(0);
        self.is_swapped ^= true;
        let (lowest, top) = (self.window(0), self.window(row.width - 1));
        if !self.has_clear_flags {
            emit!(self, "xor eax, eax");
        }
        self.multiply(lowest, factor);
        if row.accumulate {
            emit!(self, "adox {leaving}, {retired}");
        }
        emit!(self, "adcx {leaving}, rax", "mov {retired}, {leaving}");
        for j in 1..=row.width {
            let below = self.window(j - 1);
            if j < row.live {
                let above = WINDOW[j];
                emit!(self, "adox {below}, {above}");
            } else if j == row.live && (j > 1 || row.accumulate) {
                // A high half is at most 2^64 - 2, so it ends the chain.
                emit!(self, "adox {below}, {ZERO}");
            }
            if j < row.width {
                self.multiply(WINDOW[j], factor.plus(j));
                emit!(self, "adcx {below}, rax");
            }
        }
        // A row of two limbs is quicker to issue than to run. One that is cut short drops its
        // carries, and so leaves them in the flags.
        if self.style == Style::Chained && row.width > 2 && row.live <= row.width {
            emit!(self, "adcx {top}, {ZERO}");
            self.has_clear_flags = true;
        } else {
            self.end_chain(top);
        }
    }

    /// Into `high` and `rax`.
    pub fn multiply(&mut self, high: &str, limb: Limb) {
        match self.style {
            Style::Chained => emit!(self, "mov rax, {limb}", "mulx {high}, rax, rax"),
            Style::Overlapped => emit!(self, "mulx {high}, rax, {limb}"),
        }
    }

    /// Stores the window, and leaves its top limb as the return value.
    pub fn flush(&mut self, width: usize, to: Limb) {
        for j in 0..width {
            let (limb, register) = (to.plus(j), self.window(j));
            emit!(self, "mov {limb}, {register}");
        }
        let top = self.window(width - 1);
        emit!(self, "mov rax, {top}");
    }

    /// As `flush`, straight after a row, with each store moved up to where that finishes its limb.
    pub fn flush_in_row(&mut self, width: usize, to: Limb) {
        let end = self.lines.len();
        self.flush(width, to);
        for j in 0..width {
            let written = format!(" {},", self.window(j));
            let last = self.lines[..end + j].iter().rposition(|line| line.contains(&written));
            self.lines[last.expect("a row fills the window") + 1..=end + j].rotate_right(1);
        }
    }

    /// The Rust source of a naked function with this body, saving the registers that it names.
    pub fn into_function(self, name: &str, signature: &str) -> String {
        let is_used = |register: &&str| self.lines.iter().any(|line| line.contains(register));
        let saved: Vec<&str> = CALLEE_SAVED.into_iter().filter(is_used).collect();
        let mut whole = Self::default();
        emit!(whole, ".p2align 6", ".cfi_startproc");
        for register in &saved {
            emit!(whole, "push {register}", ".cfi_adjust_cfa_offset 8");
            emit!(whole, ".cfi_rel_offset {register}, 0");
        }
        whole.lines.extend(self.lines);
        for register in saved.iter().rev() {
            emit!(whole, "pop {register}", ".cfi_adjust_cfa_offset -8", ".cfi_restore {register}");
        }
        emit!(whole, "ret", ".cfi_endproc");
        if whole.lines.iter().any(|line| line.contains(ZERO)) {
            emit!(
                whole,
                ".pushsection .rodata.cst8, \\\"aM\\\", @progbits, 8",
                ".p2align 3",
                "9: .quad 0",
                ".popsection"
            );
        }
        let body = whole.lines.join("\n");
        format!(
            "#[unsafe(naked)]\nunsafe extern \"C\" fn {name}{signature} {{\n\
             core::arch::naked_asm!(\"{body}\")\n}}\n"
        )
    }
}
