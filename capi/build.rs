//! Link options for the shared library.

fn main() {
    // Threads that end after a `dlclose` still run our destructor, and workers our code.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
}
