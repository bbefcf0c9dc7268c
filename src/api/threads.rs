//! The thread count, set in code.

use crate::Error;
use crate::parallel::MAX_THREADS;
use crate::process::Process;

/// Sets the most threads for one call, for the whole process, in place of `FASTMPN_THREADS`.
///
/// ```
/// fastmpn::set_threads(2)?;
/// assert!(fastmpn::set_threads(0).is_err());
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// If the count is not from 1 to 1024.
pub fn set_threads(threads: usize) -> Result<(), Error> {
    if !(1..=MAX_THREADS).contains(&threads) {
        return Err(Error::Threads { threads });
    }
    Process::set_threads(threads);
    Ok(())
}
