//! The body of each product: its representations, less its openings, in its place.

mod budget;
mod cuts;
mod half_spaces;
mod items;
mod looks;
mod meshes;
mod part;

pub(crate) use looks::Looks;

use crate::drawing::Drawing;
use crate::model::Placed;
use crate::placements::object::Placements;
use crate::step::Entity;
use cuts::Tool;
use items::Items;
use meshes::Meshes;
use part::Shape;
use pgbody_geometry::boolean::Operation;
use pgbody_geometry::{Affine, Result};

const REPRESENTATION: usize = 6;
/// Representations that are drawings or aids, not the thing itself.
const AIDS: [&str; 10] =
    ["Axis", "FootPrint", "Box", "Annotation", "Profile", "Plan", "CoG", "Lighting", "Boundary", "Clearance"];

/// What a product's shape came to.
#[derive(Default)]
pub(crate) struct Built {
    pub shape: Placed,
    pub color: Option<[u8; 4]>,
    pub layer: Option<String>,
    /// Why the mesh is incomplete or missing.
    pub faults: Vec<String>,
    /// Whether cuts left nothing of it.
    pub is_consumed: bool,
    /// Whether it was a tube without ends, and got them.
    pub got_ends: bool,
}

pub(crate) struct Shapes<'a> {
    items: Items<'a>,
    drawing: Drawing,
    meshes: Meshes,
}

impl<'a> Shapes<'a> {
    pub fn new(looks: &'a Looks, drawing: Drawing, to_map: Affine) -> Self {
        Self { items: Items { looks, sources: Default::default() }, drawing, meshes: Meshes::new(drawing, to_map) }
    }

    /// `is_conduit` says that it carries a flow, so that open ends are ends of a tube.
    pub fn build(
        &self,
        product: &Entity<'_>,
        openings: &[u32],
        is_conduit: bool,
        placements: &mut Placements,
    ) -> Built {
        let mut built = Built::default();
        let mut attempt = |openings: &[u32], built: &mut Built| {
            budget::limited(|| {
                let mut shape = self.body(product, &self.drawing)?;
                if !shape.parts.is_empty() {
                    let place = placements.of_product(product, &self.drawing).unwrap_or_else(|error| {
                        shape.note(format_args!("it is left at the origin: {error}"));
                        Affine::IDENTITY
                    });
                    self.cut_openings(&mut shape, &place, openings.iter().map(|&id| product.named(id)), placements);
                    (built.shape, built.got_ends) =
                        self.meshes.placed(&shape.parts, &place, is_conduit).map_err(|error| product.blame(error))?;
                }
                built.layer = shape.parts.iter().find_map(|part| part.layer.as_deref()).map(str::to_owned);
                built.color = shape.parts.iter().find_map(|part| part.color);
                built.faults.extend(shape.faults);
                built.is_consumed = shape.is_consumed;
                Ok(())
            })
        };
        if let Err(error) = attempt(openings, &mut built) {
            let is_whole = !openings.is_empty() && attempt(&[], &mut built).is_ok();
            let named = if error.message.starts_with("it ") { product.blame(error) } else { error };
            built.faults.push(if is_whole { format!("its openings are not cut: {named}") } else { named.message });
        }
        built
    }

    /// Its `Body` representations. Failing those, a fallback; and failing that, all that are no mere aids.
    fn body(&self, product: &Entity<'_>, drawing: &Drawing) -> Result<Shape> {
        let Some(definition) = product.follow_if_any(REPRESENTATION)? else { return Ok(Shape::default()) };
        if !definition.class().starts_with("IfcProduct") {
            return Err(definition.unexpected("shape"));
        }
        let mut shape = Shape::default();
        let mut ranked = Vec::new();
        for representation in definition.follow_all(2) {
            match representation {
                Ok(representation) => {
                    ranked.extend(rank(&representation, drawing.is_void).map(|rank| (rank, representation)))
                }
                Err(error) => shape.note(error),
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        for same in ranked.chunk_by(|a, b| a.0 == b.0) {
            for (_, representation) in same {
                shape.absorb(self.items.all(representation, 3, drawing));
            }
            if !shape.parts.is_empty() || shape.is_consumed {
                break;
            }
        }
        Ok(shape)
    }

    fn cut_openings<'e>(
        &self,
        shape: &mut Shape,
        place: &Affine,
        openings: impl Iterator<Item = Result<Entity<'e>>>,
        placements: &mut Placements,
    ) {
        let mut tools = Vec::new();
        for opening in openings {
            let name = opening.as_ref().map(Entity::label).unwrap_or_default();
            let placed = opening.and_then(|opening| {
                let own = placements.of_product(&opening, &self.drawing)?;
                // The difference first, which is exact far from the origin.
                let between = Affine::from_mat3(place.matrix3.inverse())
                    * Affine { translation: own.translation - place.translation, ..own };
                Ok(self.body(&opening, &self.drawing.inverted())?.mapped(&between))
            });
            tools.push(Tool { parts: shape.parts_of(placed), name });
        }
        if tools.iter().any(|tool| !tool.parts.is_empty()) {
            cuts::cut(shape, Operation::Subtract, &tools, &self.drawing);
            shape.is_consumed |= shape.parts.is_empty();
        }
    }
}

/// Lower ranks go first. `None` for an aid. A host already lacks an opening that is given only for reference.
fn rank(representation: &Entity<'_>, is_opening: bool) -> Option<u8> {
    let name = representation.text(1).unwrap_or_default();
    let is = |known: &str| name.eq_ignore_ascii_case(known);
    match name.get(..4) {
        _ if is("Body") => Some(0),
        Some(start) if start.eq_ignore_ascii_case("Body") => Some(1),
        _ => (!(AIDS.into_iter().any(is) || is_opening && is("Reference"))).then_some(2),
    }
}
