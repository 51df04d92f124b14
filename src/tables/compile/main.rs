//! The build script: compiles `src/tables/data/*.tsv` into static arrays.

mod bufr;
mod levels;
mod source;

fn main() {
    println!("cargo::rerun-if-changed=src/tables/data");
    println!("cargo::rerun-if-changed=src/tables/compile");
    bufr::compile();
    levels::compile();
}
