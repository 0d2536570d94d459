//! Lines and flat surfaces as a drawing to scale. Solids are drawn as their shadows.

use crate::output::{css_color, escaped, figure};
use crate::selection::Row;
use anyhow::{Result, ensure};
use pgbody_geometry::primitive::{area_vector, reversed};
use pgbody_geometry::transform::transform;
use pgbody_geometry::{Aabb, Affine, Body, Mat3, Role, Vec3, derive};

/// In millimetres on the paper.
const MARGIN: f64 = 10.0;
const PEN: f64 = 0.18;

/// Right, up and toward the eye: square to the plane of the surfaces if they share one, or else from above.
fn view(bodies: &[Body<'_>]) -> Mat3 {
    let normals = || bodies.iter().flat_map(|body| body.triangles(body.boundary())).map(|facet| area_vector(&facet));
    let largest = normals().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
    let is_shared = |normal: &Vec3| normals().all(|own| own.cross(*normal).length() <= 1e-6 * largest.length());
    let size = bodies.iter().fold(Aabb::EMPTY, |all, body| all.union(body.bounds())).size();
    let of_lines =
        (largest == Vec3::ZERO && size.z > 0.0 && size.min_element() == 0.0).then(|| Vec3::AXES[size.min_position()]);
    let normal = largest.try_normalize().filter(is_shared).or(of_lines).unwrap_or(Vec3::Z);
    // From above, or else from the south or the east.
    let normal = normal * (normal.dot(Vec3::new(1e-6, -1e-3, 1.0))).signum();
    let right = Some(Vec3::Z.cross(normal)).filter(|right| right.length() > 1e-6).map_or(Vec3::X, Vec3::normalize);
    Mat3::from_cols(right, normal.cross(right), normal).transpose()
}

/// One metre of the model is `1000 / scale` millimetres.
pub fn write(rows: &[Row], scale: f64) -> Result<Vec<u8>> {
    let turn = Affine::from_mat3(view(&rows.iter().map(|row| row.body.body()).collect::<Vec<_>>()));
    let turned = rows.iter().map(|row| transform(&row.body.body(), &turn)).collect::<Result<Vec<_>, _>>()?;
    let bounds = turned.iter().fold(Aabb::EMPTY, |all, body| all.union(body.body().bounds()));
    ensure!(!bounds.is_empty(), "all bodies are empty, so there is nothing to draw");
    let paper = |point: Vec3| {
        let [x, y] =
            [point.x - bounds.min.x, bounds.max.y - point.y].map(|way| figure(way * 1000.0 / scale + MARGIN, 4));
        format!("{x} {y}")
    };
    let [width, height] = [0, 1].map(|axis| figure(bounds.size()[axis] * 1000.0 / scale + 2.0 * MARGIN, 4));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {width} {height}\" \
         stroke-width=\"{PEN}\" stroke-linecap=\"round\">\n<title>1:{scale}</title>\n"
    );
    for (row, body) in rows.iter().zip(&turned) {
        let (body, shadow) = (body.body(), derive::footprint(&body.body())?);
        let shadow = shadow.body();
        let faces = shadow
            .triangles(shadow.slots(Role::Sheet))
            .map(|facet| if area_vector(&facet).z < 0.0 { reversed(facet) } else { facet });
        let fill: String = faces.map(|facet| format!("M{}Z", facet.map(paper).join(" "))).collect();
        let edges = [(shadow, Role::Rim), (shadow, Role::Wire), (body, Role::Wire)]
            .into_iter()
            .flat_map(|(body, role)| body.triangles(body.slots(role)));
        let outline: String = edges.map(|[from, to, _]| format!("M{} {}", paper(from), paper(to))).collect();
        let is_room = row.text("class") == Some("IfcSpace");
        let color = css_color(row.color.unwrap_or(if is_room { [120, 190, 235, 50] } else { [190, 190, 190, 255] }));
        let pen = if fill.is_empty() && row.color.is_some() { &color } else { "#000000" };
        svg += &format!("<g><title>{}</title>", escaped(&row.name));
        for (path, paint) in [(fill, format!("fill=\"{color}\"")), (outline, format!("fill=\"none\" stroke=\"{pen}\""))]
        {
            svg.extend((!path.is_empty()).then(|| format!("<path {paint} d=\"{path}\"/>")));
        }
        svg += "</g>\n";
    }
    Ok((svg + "</svg>\n").into_bytes())
}
