use pgbody_formats::{read_pot, slice_png, write_pot};
use pgbody_geometry::{Aabb, Vec3, construct};
use pgbody_octree::{Generation, Grid, compact, from_voxels, generate, to_voxels};

pub const UNIT: Aabb = Aabb { min: Vec3::ZERO, max: Vec3::ONE };

#[test]
fn small_file_bit_by_bit() {
    // Of 4 × 4 × 4 cells, child 1 of the root is filled, and so is child 4 of its child 6.
    let is_filled = |x: usize, y: usize, z: usize| x >= 2 && y < 2 && z < 2 || (x, y, z) == (0, 2, 3);
    let voxels: Vec<u8> = (0..64).map(|at| u8::from(is_filled(at % 4, at / 4 % 4, at / 16))).collect();
    // 1  00 01 00 00 00 00  1 (00 00 00 00 01 00 00 00)  00
    let file = [b'2', b'\n', 0b1000_1000, 0b0000_0100, 0b0000_0001, 0b0000_0000];
    assert_eq!(write_pot(&from_voxels(&voxels, &UNIT).unwrap().octree()).unwrap(), file);
    assert_eq!(to_voxels(&read_pot(&file, &UNIT).unwrap().octree()).unwrap(), voxels);
}

#[test]
fn round_trip() {
    for depth in 0..7 {
        let ball = construct::sphere(Vec3::splat(0.4), 0.37, 10).unwrap();
        let tree = generate(&ball.body(), Grid::over(&UNIT, depth).unwrap(), Generation::default()).unwrap();
        assert_eq!(
            read_pot(&write_pot(&tree.octree()).unwrap(), &UNIT).unwrap().bytes(),
            compact(&tree.octree(), false).unwrap().bytes()
        );
    }
}

#[test]
fn bad_files_name_the_cause() {
    for (bytes, message) in [
        (&b""[..], "begin with its depth"),
        (b"x\n\x40", "begin with its depth"),
        (b"21\n\x40", "at most 20"),
        (b"1\n\x80", "ends inside"),
        (b"1\n\xc0", "deeper than"),
        (b"1\n\x41", "goes on after"),
        (b"1\n\x40\x00", "goes on after"),
    ] {
        assert!(read_pot(bytes, &UNIT).unwrap_err().message.contains(message), "{message}");
    }
}

#[test]
fn cut_shows_the_filled_corner() {
    // Only the child at high x, low y and high z is filled.
    let tree = from_voxels(&[0, 0, 0, 0, 0, 1, 0, 0], &UNIT).unwrap();
    let filled_quarters = |axis: usize, coordinate: f64| {
        let mut reader = png::Decoder::new(std::io::Cursor::new(slice_png(&tree.octree(), axis, coordinate).unwrap()))
            .read_info()
            .unwrap();
        let mut pixels = vec![0; 512 * 512 * 3];
        reader.next_frame(&mut pixels).unwrap();
        [(128, 128), (384, 128), (128, 384), (384, 384)].map(|(x, y)| pixels[3 * (512 * y + x)] != 255)
    };
    assert_eq!(filled_quarters(2, 0.7), [false, false, false, true]);
    assert_eq!(filled_quarters(1, 0.2), [false, true, false, false]);
    assert_eq!(filled_quarters(0, 0.2), [false; 4]);
}
