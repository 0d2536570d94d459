//! The body of each product: its representations, less its openings, in its place.

mod budget;
mod cuts;
mod half_spaces;
mod items;
mod looks;
mod meshes;
mod part;
mod representations;

pub(crate) use looks::Looks;

use crate::curves;
use crate::drawing::Drawing;
use crate::model::Placed;
use crate::placements::object::{Place, Placements};
use crate::step::Entity;
use cuts::Tool;
use items::Items;
use meshes::Meshes;
use part::{Part, Shape};
use pgbody_geometry::boolean::Operation;
use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::{Affine, Mesh, Result};
use representations::{Rank, is_for_reference, rank};

const REPRESENTATION: usize = 6;

/// What a product's shape came to.
#[derive(Default)]
pub(crate) struct Built {
    pub shape: Placed,
    pub color: Option<[u8; 4]>,
    pub layer: Option<String>,
    pub layer_color: Option<[u8; 4]>,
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
                product.reader.take_doubts();
                let mut shape = self.body(product, &self.drawing)?;
                if !shape.parts.is_empty() {
                    let place = placements.of_product(product, &self.drawing).unwrap_or_else(|error| {
                        shape.note(format_args!("it is left at the origin: {error}"));
                        Place::default()
                    });
                    let place = shape.take_place(place);
                    self.cut_openings(&mut shape, &place, openings.iter().map(|&id| product.named(id)), placements);
                    (built.shape, built.got_ends) =
                        self.meshes.placed(&shape.parts, &place, is_conduit).map_err(|error| product.blame(error))?;
                }
                built.layer = shape.parts.iter().find_map(|part| part.layer.as_deref()).map(str::to_owned);
                built.layer_color =
                    built.layer.as_deref().and_then(|name| self.items.looks.layer_colors.get(name)).copied();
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

    /// From a product's own axes to the model's, in metres.
    pub fn placement(&self, product: &Entity<'_>, placements: &mut Placements) -> Option<Affine> {
        let place = budget::limited(|| placements.of_product(product, &self.drawing)).ok()?;
        Some(self.meshes.in_model(place.map)).filter(Affine::is_finite)
    }

    /// The solid that an opening cuts, or that its host lacks already.
    pub fn void(&self, opening: &Entity<'_>, placements: &mut Placements) -> Result<Placed> {
        budget::limited(|| {
            let mut void = self.body(opening, &self.drawing.inverted())?;
            if void.parts.is_empty() {
                void = self.body(opening, &self.drawing)?;
            }
            let place = placements.of_product(opening, &self.drawing)?;
            Ok(self.meshes.placed(&void.parts, &place.map, false)?.0)
        })
    }

    /// The line of an `IfcGridAxis`, whose grid has this placement.
    pub fn axis(&self, axis: &Entity<'_>, placement: &Affine) -> Result<Placed> {
        let points = budget::limited(|| curves::read(&axis.follow(1)?, &self.drawing)?.points(&self.drawing))?;
        let mut mesh = Mesh::new();
        for ends in points.windows(2) {
            let [from, to] = [ends[0], ends[1]].map(|end| placement.transform_point3(end * self.drawing.metres));
            mesh.push_segment(from, to).map_err(|error| axis.blame(error))?;
        }
        Ok(mesh.into())
    }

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
            let mut own = Shape::default();
            for (_, representation) in same {
                own.absorb(self.items.all(representation, 3, drawing));
            }
            if let [(Rank::StandIn, first), ..] = same {
                let may_have_stand_in =
                    ["IfcElement", "IfcSpace", "IfcSpatialZone"].into_iter().any(|class| product.is_a(class));
                if !may_have_stand_in || is_flat(&own, drawing) {
                    break;
                }
                own.note(first.fault("is meant for drawings or reference, but is the only shape that it has"));
            }
            shape.absorb(Ok(own));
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
                let mut void = self.body(&opening, &self.drawing.inverted())?;
                if void.parts.is_empty() && void.faults.is_empty() && !void.is_consumed && is_drawn(&opening) {
                    return Err(opening.fault("has no 3D body, so it is not cut out"));
                }
                let own = void.take_place(own);
                // The difference first, which is exact far from the origin.
                let between = Affine::from_mat3(place.matrix3.inverse())
                    * Affine { translation: own.translation - place.translation, ..own };
                Ok(void.mapped(&between))
            });
            tools.push(Tool { parts: shape.parts_of(placed), name });
        }
        if tools.iter().any(|tool| !tool.parts.is_empty()) {
            cuts::cut(shape, Operation::Subtract, &tools, &self.drawing);
            shape.is_consumed |= shape.parts.is_empty();
        }
    }
}

/// Whether an opening has a shape of some sort, and none says that its host lacks it already.
fn is_drawn(opening: &Entity<'_>) -> bool {
    let Ok(definition) = opening.follow(REPRESENTATION) else { return false };
    definition.id_at(2).is_some() && !definition.follow_all(2).flatten().any(|own| is_for_reference(&own))
}

/// Whether it has no depth in some direction, as a plan or a plane has none.
fn is_flat(shape: &Shape, drawing: &Drawing) -> bool {
    let facets = || shape.parts.iter().flat_map(Part::triangles);
    let Some(largest) = facets().max_by_key(|facet| area_vector(facet).length_squared().to_bits()) else { return true };
    let normal = area_vector(&largest).normalize_or_zero();
    facets().flatten().all(|corner| (corner - largest[0]).dot(normal).abs() <= drawing.tolerance())
}
