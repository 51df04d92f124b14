//! Where GRIB1 keeps the list of a reduced grid's rows.

/// The octet where GRIB1 lists its rows: after the vertical coordinates, which follow a template
/// that ends before `at`. ecCodes states their place as 33 even in a longer template.
pub fn start(section: &[u8], at: usize) -> Option<usize> {
    let &[coordinates, stated @ 0..=254] = section.get(3..5)? else { return None };
    Some(usize::from(stated).max(at) + 4 * usize::from(coordinates))
}
