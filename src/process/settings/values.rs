//! Reads the kinds of value that a setting takes. Each gives `None` for a bad one.

use crate::parallel::MAX_THREADS;

pub fn flag(value: &[u8]) -> Option<bool> {
    one_of(value, [("0", false), ("1", true)])
}

/// `auto` is the lesser of what the affinity mask and the cgroup's quota allow.
pub fn threads(value: &[u8]) -> Option<usize> {
    if value.eq_ignore_ascii_case(b"auto") {
        return Some(
            std::thread::available_parallelism().map_or(1, |count| count.get().min(MAX_THREADS)),
        );
    }
    str::from_utf8(value).ok()?.parse().ok().filter(|count| (1..=MAX_THREADS).contains(count))
}

/// A positive number, then perhaps K, M, G or T for a power of 1024, then perhaps B or iB.
pub fn bytes(value: &[u8]) -> Option<usize> {
    let text = str::from_utf8(value).ok()?.to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let is_unit = |prefix: &&str| {
        unit.trim_start().strip_prefix(prefix).is_some_and(|rest| ["", "b", "ib"].contains(&rest))
    };
    let power = ["", "k", "m", "g", "t"].iter().position(is_unit)?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let scaled = format!("{whole}{fraction}").parse::<u64>().ok()?;
    let bytes = (u128::from(scaled) << (10 * power)) / 10u128.checked_pow(fraction.len() as u32)?;
    usize::try_from(bytes).ok().filter(|&bytes| bytes > 0)
}

pub fn one_of<T, const N: usize>(value: &[u8], choices: [(&str, T); N]) -> Option<T> {
    choices
        .into_iter()
        .find(|(name, _)| value.eq_ignore_ascii_case(name.as_bytes()))
        .map(|(_, choice)| choice)
}
