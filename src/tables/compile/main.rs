//! The build script: compiles `src/tables/data/*.tsv` into static arrays.

mod bufr;
mod concepts;
mod grib;
mod levels;
mod source;

fn main() {
    println!("cargo::rerun-if-changed=src/tables/data");
    println!("cargo::rerun-if-changed=src/tables/compile");
    bufr::compile();
    concepts::compile();
    grib::compile();
    levels::compile();
}
