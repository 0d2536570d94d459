//! What the table knows about the models that rows come from.

use crate::conventions::{Conventions, Map};
use crate::row::Row;
use pgbody_geometry::Affine;
use std::collections::BTreeMap;

/// By the name of the model.
#[derive(Default)]
pub struct Surroundings(pub BTreeMap<String, Origin>);

/// How much of a model is among the rows.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Share {
    /// Some rows have no model, and may be of this one.
    #[default]
    Perhaps,
    Some,
    All,
}

#[derive(Default)]
pub struct Origin {
    pub share: Share,
    /// Its objects, and the elements that others are in or a part of. Only openings and axes have their bodies.
    pub objects: Vec<Row>,
    /// A GlobalId, a kind and the other GlobalId.
    pub links: Vec<[String; 3]>,
    /// One for each of its files, unless an earlier release imported them.
    pub conventions: Vec<Conventions>,
    /// The map conversion that its import applied.
    pub to_map: Option<Affine>,
}

impl Surroundings {
    /// The models whose project, map and grids the file gets.
    pub(super) fn sources(&self) -> impl Iterator<Item = (&String, &Origin)> {
        self.0.iter().filter(|(_, origin)| origin.share != Share::Perhaps || self.0.len() == 1)
    }

    /// That of the first model which states one.
    pub(super) fn true_north(&self) -> Option<[f64; 2]> {
        self.sources().flat_map(|(_, origin)| &origin.conventions).find_map(|conventions| conventions.true_north)
    }

    /// The row's model, or all if that is not known.
    pub(super) fn origins_of(&self, row: &Row) -> Vec<&Origin> {
        match row.text("model").and_then(|model| self.0.get(model)) {
            Some(origin) => vec![origin],
            None => self.0.values().collect(),
        }
    }

    pub(super) fn conventions_of(&self, row: &Row) -> Vec<&Conventions> {
        self.origins_of(row).into_iter().flat_map(|origin| &origin.conventions).collect()
    }

    /// Those of the model that most rows come from.
    pub(super) fn main_conventions(&self, rows: &[Row]) -> Option<&Conventions> {
        let count = |model: &str| rows.iter().filter(|row| row.text("model") == Some(model)).count();
        let weight = |model: &str, origin: &Origin| (count(model), origin.share != Share::Perhaps);
        let known = self
            .0
            .iter()
            .rev()
            .filter_map(|(model, origin)| Some((weight(model, origin), origin.conventions.first()?)));
        known.max_by_key(|(weight, _)| *weight).map(|(_, conventions)| conventions)
    }

    /// The map that the table's coordinates have, and whether they are its coordinates. An error where models disagree.
    pub(super) fn map(&self) -> Result<Option<(Map, bool)>, String> {
        let stated = |origin: &Origin| origin.conventions.iter().find_map(|conventions| conventions.map.clone());
        if let Some((origin, to_map)) = self.sources().find_map(|(_, origin)| Some((origin, origin.to_map?))) {
            let unnamed =
                || Map { to_map: to_map.to_cols_array(), unit: 1.0, grid_scale: 1.0, system: BTreeMap::new() };
            return Ok(Some((stated(origin).unwrap_or_else(unnamed), true)));
        }
        let maps: Vec<(&String, Map)> =
            self.sources().filter_map(|(model, origin)| Some((model, stated(origin)?))).collect();
        let Some((first_model, first)) = maps.first() else { return Ok(None) };
        let is_same =
            |map: &Map| Affine::from_cols_array(&map.to_map).abs_diff_eq(Affine::from_cols_array(&first.to_map), 1e-6);
        match maps.iter().find(|(_, map)| !is_same(map)) {
            Some((model, _)) => Err(format!(
                "the file has no map conversion, since those of {first_model:?} and {model:?} differ; import with --map-coordinates to bring them together"
            )),
            None => Ok(Some((first.clone(), false))),
        }
    }
}
