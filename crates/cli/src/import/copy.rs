//! Elements in the binary format of COPY.

use pgbody_ifc::Element;

pub const COLUMNS: &str = "model, global_id, class, is_a, name, storey, layer, properties, shape";
const TEXT_TYPE: i32 = 25;
const JSONB_VERSION: u8 = 1;

pub fn stream(rows: impl Iterator<Item = Vec<u8>>) -> impl Iterator<Item = Vec<u8>> {
    [b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0".to_vec()].into_iter().chain(rows).chain([(-1_i16).to_be_bytes().to_vec()])
}

fn push_field(bytes: &mut Vec<u8>, field: Option<&[u8]>) {
    bytes.extend(field.map_or(-1, |field| field.len() as i32).to_be_bytes());
    bytes.extend(field.unwrap_or_default());
}

fn text_array(items: &[String]) -> Vec<u8> {
    let header = if items.is_empty() { vec![0, 0, TEXT_TYPE] } else { vec![1, 0, TEXT_TYPE, items.len() as i32, 1] };
    let mut bytes: Vec<u8> = header.into_iter().flat_map(i32::to_be_bytes).collect();
    items.iter().for_each(|item| push_field(&mut bytes, Some(item.as_bytes())));
    bytes
}

pub fn row(id: Option<i64>, model: &str, element: &Element) -> Vec<u8> {
    fn text(text: Option<&String>) -> Option<&[u8]> {
        text.map(String::as_bytes)
    }
    let (id, is_a) = (id.map(i64::to_be_bytes), text_array(&element.is_a));
    let properties = [&[JSONB_VERSION], element.properties.as_deref().unwrap_or("{}").as_bytes()].concat();
    let shape = pgbody_formats::write_mesh_wkb(&element.mesh);
    let fields = [
        Some(model.as_bytes()),
        text(element.global_id.as_ref()),
        text(element.is_a.first()),
        Some(&is_a),
        text(element.name.as_ref()),
        text(element.storey.as_ref()),
        text(element.layer.as_ref()),
        Some(&properties),
        Some(&shape),
    ];
    let mut bytes = (fields.len() as i16 + i16::from(id.is_some())).to_be_bytes().to_vec();
    id.iter().map(|id| Some(&id[..])).chain(fields).for_each(|field| push_field(&mut bytes, field));
    bytes
}
