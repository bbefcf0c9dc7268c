//! The fallible forms when the system refuses memory. Alone in its process, whose limit it lowers.

use fastmpn::Error;

fn leave_room(bytes: u64) {
    let statm = std::fs::read_to_string("/proc/self/statm").unwrap();
    let pages: u64 = statm.split(' ').next().unwrap().parse().unwrap();
    // SAFETY: neither call touches memory but for the struct given.
    unsafe {
        let used = pages * libc::sysconf(libc::_SC_PAGESIZE) as u64;
        let limit = libc::rlimit { rlim_cur: used + bytes, rlim_max: libc::RLIM_INFINITY };
        assert_eq!(libc::setrlimit(libc::RLIMIT_AS, &limit), 0);
    }
}

#[test]
fn an_error_leaves_the_result_alone_and_the_library_usable() {
    const N: usize = 400_000;
    let (a, mut r) = (vec![!0; N], vec![7; 2 * N]);
    fastmpn::sqr(&mut r[..2], &a[..1]);
    r.fill(7);

    leave_room(50_000);
    let refused = fastmpn::try_sqr(&mut r, &a);
    leave_room(4 << 20);
    assert!(
        matches!(refused, Err(Error::OutOfMemory { bytes }) if bytes < N * 8 / 3),
        "{refused:?}"
    );
    assert!(r.iter().all(|&limb| limb == 7));

    assert_eq!(fastmpn::try_sqr(&mut r, &a), Ok(()));
    assert!(r[0] == 1 && r[1..N].iter().all(|&limb| limb == 0));
    assert!(r[N] == !1 && r[N + 1..].iter().all(|&limb| limb == !0));
}
