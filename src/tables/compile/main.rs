//! The build script: compiles `src/tables/data/*.tsv` into static arrays.

mod bufr;
mod concepts;
mod grib;
#[path = "../index.rs"]
mod index;
mod levels;
mod local;
mod source;

fn main() {
    println!("cargo::rerun-if-changed=src/tables/data");
    println!("cargo::rerun-if-changed=src/tables/compile");
    // Relocating the dependencies' tables at every start takes longer than scanning a small file.
    if std::env::var("TARGET").is_ok_and(|target| target.ends_with("linux-gnu")) {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    bufr::compile();
    concepts::compile();
    grib::compile();
    levels::compile();
    local::compile();
}
