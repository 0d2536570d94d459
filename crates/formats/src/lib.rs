//! Readers and writers for bodies and octrees. They work on bytes and never open a file.

mod drawing;
mod dxf;
mod glb;
mod hex_text;
mod number;
mod obj;
mod packed;
mod pot;
mod slice;
mod stl;
mod text;
mod well_known;

pub use drawing::{Drawing, Item, MAX_FILE_FACETS, Named};
pub use dxf::{DXF_APPLICATION, Owner, dxf_as_text, read_dxf};
pub use glb::write_glb;
pub use hex_text::{decode_hex, encode_hex};
pub use number::push_number;
pub use obj::{read_obj, write_obj};
pub use packed::{packed_size, read_packed, write_packed};
pub use pot::{read_pot, write_pot};
pub use slice::{encode_png, slice_png};
pub use stl::{read_stl, write_ascii_stl, write_binary_stl};
pub use text::{decode_name, without_byte_order_mark};
pub use well_known::{read_wkb, read_wkt, write_mesh_wkb, write_wkb, write_wkt};
