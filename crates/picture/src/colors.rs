//! The colors of what has none of its own.

/// Of the two elements of a clash.
pub const SIDE_COLORS: [[u8; 3]; 2] = [[240, 150, 40], [80, 140, 215]];

const PALETTE: [[u8; 4]; 6] = [
    [126, 164, 204, 255],
    [232, 178, 96, 255],
    [130, 190, 150, 255],
    [214, 140, 140, 255],
    [170, 150, 200, 255],
    [200, 200, 130, 255],
];
/// By the start of the class name.
const CLASS_COLORS: [(&str, [u8; 4]); 10] = [
    ("IfcSpace", [120, 190, 235, 45]),
    ("IfcWindow", [140, 190, 220, 130]),
    ("IfcDoor", [170, 125, 85, 255]),
    ("IfcWall", [232, 225, 210, 255]),
    ("IfcSlab", [200, 200, 200, 255]),
    ("IfcRoof", [185, 110, 90, 255]),
    ("IfcColumn", [150, 160, 178, 255]),
    ("IfcBeam", [172, 182, 200, 255]),
    ("IfcFlow", [70, 160, 120, 255]),
    ("IfcPipe", [70, 160, 120, 255]),
];

/// Rows of one class share a color; without classes, the colors take turns.
pub fn default_color(class: Option<&str>, position: usize, opacity: f64) -> [u8; 4] {
    let known = class
        .and_then(|class| CLASS_COLORS.iter().find(|(start, _)| class.starts_with(start) && class != "IfcSpaceHeater"));
    let turn = class.map_or(position, |class| class.bytes().map(usize::from).sum());
    let [red, green, blue, alpha] = known.map_or(PALETTE[turn % PALETTE.len()], |(_, color)| *color);
    [red, green, blue, (f64::from(alpha) * opacity).round() as u8]
}
