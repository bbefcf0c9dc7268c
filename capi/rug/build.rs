//! Leaves the crate empty in an unoptimised build, where its vector code would be a hundred times
//! slower than GMP, which is always optimised.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
        println!(
            "cargo::warning=rug stays on GMP in this build: use --release, or set \
             opt-level = 2 under [profile.dev.package.\"*\"]"
        );
    }
}
