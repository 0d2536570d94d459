use crate::shapes::*;
use pgbody_geometry::{BodyBuf, ErrorKind, peek_bounds};

#[test]
fn every_truncation_is_refused() {
    let cube = cuboid([0.; 3], [1.; 3]);
    for length in 0..cube.bytes().len() {
        assert_eq!(BodyBuf::from_bytes(&cube.bytes()[..length]).unwrap_err().kind, ErrorKind::Damaged);
    }
}

#[test]
fn later_format_is_refused_by_name() {
    let mut bytes = cuboid([0.; 3], [1.; 3]).bytes().to_vec();
    bytes[4] = 2;
    assert!(peek_bounds(&bytes).unwrap_err().message.contains("format version 2"));
}
