//! Lines and flat surfaces as a drawing to scale. Solids are drawn as their shadows.

use anyhow::{Result, ensure};
use pgbody_geometry::primitive::{area_vector, reversed};
use pgbody_geometry::transform::transform;
use pgbody_geometry::{Aabb, Affine, Body, Mat3, Role, Vec3, derive, faces};
use pgbody_ifc::row::Row;
use pgbody_words::{css_color, escaped, figure};

/// In millimetres on the paper.
const MARGIN: f64 = 10.0;
const PEN: f64 = 0.18;
const LETTERS: f64 = 2.5;
const LONGEST_BAR: f64 = 50.0;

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
    let on_paper =
        |point: Vec3| [point.x - bounds.min.x, bounds.max.y - point.y].map(|way| way * 1000.0 / scale + MARGIN);
    let paper = |point: Vec3| on_paper(point).map(|way| figure(way, 4)).join(" ");
    let size = [0, 1].map(|axis| bounds.size()[axis] * 1000.0 / scale + 2.0 * MARGIN);
    let ([width, height], mut labels) = (size.map(|side| figure(side, 4)), String::new());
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
        if is_room && let Ok(Some(circle)) = faces::largest_circle(&shadow) {
            labels += &label(row, on_paper(circle.center), circle.diameter * 1000.0 / scale);
        }
        let color = css_color(row.color.unwrap_or(if is_room { [120, 190, 235, 50] } else { [190, 190, 190, 255] }));
        let pen = if fill.is_empty() && row.color.is_some() { &color } else { "#000000" };
        svg += &format!("<g><title>{}</title>", escaped(&row.name));
        for (path, paint) in [(fill, format!("fill=\"{color}\"")), (outline, format!("fill=\"none\" stroke=\"{pen}\""))]
        {
            if !path.is_empty() {
                svg += &format!("<path {paint} d=\"{path}\"/>");
            }
        }
        svg += "</g>\n";
    }
    let bar = scale_bar(size, scale);
    Ok(format!("{svg}<g font-family=\"sans-serif\" text-anchor=\"middle\">\n{labels}{bar}</g>\n</svg>\n").into_bytes())
}

fn text([x, y]: [f64; 2], height: f64, words: &str) -> String {
    let [x, y, height] = [x, y, height].map(|own| figure(own, 2));
    format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{height}\">{}</text>\n", escaped(words))
}

/// A room's name, and its long name under that, in letters that shrink to fit the room.
fn label(row: &Row, [x, y]: [f64; 2], room: f64) -> String {
    let mut lines: Vec<&str> = ["name", "long_name"].into_iter().filter_map(|column| row.text(column)).collect();
    lines.dedup();
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0).max(lines.len() * 2);
    // A letter is about half as wide as it is high.
    let height = (1.8 * room / longest as f64).clamp(LETTERS / 2.5, LETTERS);
    let top = y + height * (0.35 - 0.6 * (lines.len() as f64 - 1.0));
    lines.iter().zip(0..).map(|(line, at)| text([x, top + 1.2 * height * f64::from(at)], height, line)).collect()
}

/// In the lower margin: a round length in five parts.
fn scale_bar([width, height]: [f64; 2], scale: f64) -> String {
    let room = (width - 2.0 * MARGIN).clamp(MARGIN / 2.0, LONGEST_BAR) * scale / 1000.0;
    let exponent = (room * (1.0 + 1e-9)).log10().floor();
    let metres =
        [5.0, 2.0, 1.0].map(|digit| digit * 10_f64.powf(exponent)).into_iter().find(|&own| own <= room * (1.0 + 1e-9));
    let metres = metres.unwrap_or(room);
    let (length, y) = (metres * 1000.0 / scale, height - MARGIN / 2.0);
    let ticks: String = (0..=5)
        .map(|tick| format!("M{} {}v-1", figure(MARGIN + length * f64::from(tick) / 5.0, 4), figure(y, 4)))
        .collect();
    format!(
        "<path class=\"scale-bar\" fill=\"none\" stroke=\"#000000\" d=\"M{MARGIN} {}h{}{ticks}\"/>\n{}{}",
        figure(y, 4),
        figure(length, 4),
        text([MARGIN, y + LETTERS], LETTERS, "0"),
        text([MARGIN + length, y + LETTERS], LETTERS, &format!("{} m", figure(metres, (-exponent).max(0.0) as usize)))
    )
}
