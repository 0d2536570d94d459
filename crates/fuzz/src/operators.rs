//! Runs one operator on two bodies.

use crate::checks::{are_sizes, is_sound};
use crate::choices::Choices;
use pgbody_geometry::guarding::{Guarding, unguarded_edges};
use pgbody_geometry::topology::{Pair, Relation};
use pgbody_geometry::walk::{self, Walker};
use pgbody_geometry::{Body, BodyBuf, Result, air, boolean, construct, derive, faces, inspect, measure, metric};

/// Checks its figures itself, and returns the bodies that it made.
type Operator = fn(Body<'_>, Body<'_>, &mut Choices<'_>) -> Result<Vec<BodyBuf>>;

const OPERATORS: [Operator; 25] = [
    relations,
    figures,
    parts,
    guarding,
    |a, b, pick| one(boolean::clip(&a, &b, pick.tolerance())),
    |a, b, pick| one(boolean::subtract(&a, &b, pick.tolerance())),
    |a, b, pick| {
        let made = boolean::unite(&[a, b], pick.of(&[1e-4, 0.0]))?;
        holding(&whole_ones(&[a, b], pick), made)
    },
    |a, _, pick| one(derive::section(&a, pick.point(), pick.direction())),
    |a, _, _| one(derive::footprint(&a)),
    |a, _, _| holding(&[a], derive::convex_hull(&a)?),
    |a, _, pick| holding(&whole_ones(&[a], pick), derive::extrude(&a, pick.direction())?),
    |a, _, pick| one(derive::inset(&derive::footprint(&a)?.body(), pick.length())),
    |a, _, pick| one(derive::buffer(&a, pick.length())),
    |a, _, pick| holding(&whole_ones(&[a], pick), derive::fill_holes(&a)?),
    |a, _, _| derive::oriented_box(&a)?.map_or(Ok(Vec::new()), |found| holding(&[a], found.to_body()?)),
    |a, _, pick| one(faces::facing(&a, pick.direction(), pick.of(&[0.0, 1.0, 45.0, 90.0]))),
    |a, _, _| one(faces::outline(&a)),
    |a, b, pick| one(faces::contact_surface(&a, &b, pick.tolerance())),
    largest_circle,
    |a, _, pick| air::enclosed_spaces(&a, pick.length()),
    |a, _, pick| air::shortest_path(&a, pick.point(), pick.point(), pick.length()).map(Vec::from_iter),
    |a, b, pick| one(walk::walkable(&[a, b], walker(pick)?)),
    |a, b, pick| walk::walking_path(&[a], pick.point(), &[b], walker(pick)?).map(Vec::from_iter),
    farthest_walks,
    gap_along,
];

pub fn any(input: &[u8]) -> anyhow::Result<()> {
    let mut pick = Choices::new(input);
    let operator = pick.of(&OPERATORS);
    let (a, b) = (pick.body()?, pick.body()?);
    for made in operator(a.body(), b.body(), &mut pick)? {
        is_sound(&made.body());
    }
    Ok(())
}

fn one(made: Result<BodyBuf>) -> Result<Vec<BodyBuf>> {
    made.map(|body| vec![body])
}

/// Those of which a Boolean promises to keep all.
fn whole_ones<'a>(bodies: &[Body<'a>], pick: &Choices<'_>) -> Vec<Body<'a>> {
    bodies.iter().copied().filter(|body| pick.is_moderate && (body.is_closed() || !body.is_solid())).collect()
}

/// For the operators that may lose no part of what they are given.
fn holding(given: &[Body<'_>], made: BodyBuf) -> Result<Vec<BodyBuf>> {
    for &corner in given.iter().flat_map(Body::vertices) {
        let gap = metric::distance(&construct::point(corner)?.body(), &made.body());
        let rounding = 1e-3 + 1e-8 * made.body().bounds().size().max_element().max(0.0);
        assert!(gap.is_some_and(|gap| gap < rounding), "{corner} is lost: its gap is {gap:?}");
    }
    Ok(vec![made])
}

fn walker(pick: &mut Choices<'_>) -> Result<Walker> {
    Walker::new(pick.length(), pick.of(&[1.8, 0.5]), pick.length())
}

fn relations(a: Body<'_>, b: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let tolerance = pick.tolerance();
    let pair = Pair::new(&a, &b, tolerance)?;
    let relation = pair.relate();
    assert_eq!(Pair::new(&b, &a, tolerance)?.relate(), relation.mirrored());
    assert_eq!(pair.clashes(), !matches!(relation, Relation::Disjoint | Relation::Touch), "{relation:?}");
    Ok(Vec::new())
}

fn figures(a: Body<'_>, b: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let detail = metric::clash_detail(&a, &b, pick.tolerance())?;
    are_sizes([detail.depth, detail.gap, metric::maxdist(&a, &b)].into_iter().flatten());
    are_sizes([detail.volume, measure::contact_area(&a, &b, pick.tolerance())?]);
    Ok(Vec::new())
}

fn gap_along(a: Body<'_>, b: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    are_sizes(metric::gap_along(&a, &b, pick.direction(), pick.tolerance())?);
    Ok(Vec::new())
}

fn largest_circle(a: Body<'_>, _: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let side = faces::facing(&a, pick.direction(), 30.0)?;
    are_sizes(faces::largest_circle(&side.body())?.map(|circle| circle.diameter));
    Ok(vec![side])
}

fn parts(a: Body<'_>, _: Body<'_>, _: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let mut made = Vec::new();
    inspect::defects(&a)?;
    inspect::each_part(&a, |part| made.push(part))?;
    derive::each_hole(&a, |hole| made.push(hole))?;
    faces::each_face(&a, |face| made.push(face.shape))?;
    Ok(made)
}

fn guarding(floor: Body<'_>, other: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let (max_drop, min_height, max_gap) = (pick.length(), pick.length(), pick.length());
    let around = Guarding { landings: &[other], barriers: &[other], ground: -1.0, max_drop, min_height, max_gap };
    let edges = unguarded_edges(&floor, &around)?;
    are_sizes(edges.iter().flat_map(|edge| [edge.fall, edge.height, edge.gap]));
    Ok(edges.into_iter().map(|edge| edge.edge).collect())
}

fn farthest_walks(building: Body<'_>, target: Body<'_>, pick: &mut Choices<'_>) -> Result<Vec<BodyBuf>> {
    let place = pick.body()?;
    let walks = walk::farthest_walks(&[building], &[target], &[place.body()], walker(pick)?)?;
    are_sizes(walks.iter().flatten().filter_map(|walk| walk.length));
    Ok(walks.into_iter().flatten().map(|walk| walk.path).collect())
}
