//! The things that a file holds besides its rows, and how all hang together.

use super::schema::{Class, PROXY};
use super::surroundings::{Share, Surroundings};
use crate::row::Row;
use pgbody_geometry::{Mesh, Result};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;

/// More steps than any real spatial tree has. A damaged one may loop.
const MAX_ANCESTORS: usize = 64;
/// In metres: an opening that is farther from its host has been left behind.
const OPENING_REACH: f64 = 0.5;
pub const PROJECT: usize = 0;

pub enum Held<'a> {
    Given(&'a Row),
    MadeUp(Box<Row>),
}

impl Deref for Held<'_> {
    type Target = Row;

    fn deref(&self) -> &Row {
        match self {
            Self::Given(row) => row,
            Self::MadeUp(row) => row,
        }
    }
}

pub struct Thing<'a> {
    pub row: Held<'a>,
    pub class: Class,
    /// The place that it is in, the element that it is a part of, and the one that it voids.
    pub place: Option<usize>,
    pub whole: Option<usize>,
    pub host: Option<usize>,
    pub groups: Vec<usize>,
    /// Of a grid.
    pub axes: Vec<&'a Row>,
}

pub struct Structure<'a> {
    /// The project, the rows, and the rest.
    pub things: Vec<Thing<'a>>,
    /// Those of other kinds than a thing's own fields hold.
    pub links: BTreeSet<(&'a str, usize, usize)>,
    surroundings: &'a Surroundings,
    /// By model and GlobalId.
    numbers: FxHashMap<[&'a str; 2], usize>,
    objects: FxHashMap<[&'a str; 2], &'a Row>,
    /// By model and GlobalId: the kind and the other end of each link, and the openings of a host.
    ends: FxHashMap<[&'a str; 2], Vec<[&'a str; 2]>>,
    /// By class and name.
    made_up: BTreeMap<[String; 2], usize>,
}

fn key(row: &Row) -> Option<[&str; 2]> {
    Some([row.text("model")?, row.text("global_id")?])
}

pub fn is_opening(row: &Row) -> bool {
    row.text("class").is_some_and(|class| Class::for_row(class, true).is("IfcFeatureElementSubtraction"))
}

fn made_up(columns: impl IntoIterator<Item = (&'static str, Value)>) -> Result<Held<'static>> {
    let columns = columns.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
    Ok(Held::MadeUp(Box::new(Row { name: String::new(), columns, color: None, body: Mesh::new().build()? })))
}

impl<'a> Structure<'a> {
    pub fn of(rows: &'a [Row], surroundings: &'a Surroundings) -> Result<Self> {
        let objects = || surroundings.0.values().flat_map(|origin| &origin.objects);
        let mut structure = Self {
            things: Vec::new(),
            links: BTreeSet::new(),
            surroundings,
            numbers: FxHashMap::default(),
            objects: objects().filter_map(|row| Some((key(row)?, row))).collect(),
            ends: ends(surroundings),
            made_up: BTreeMap::new(),
        };
        let of_sources = surroundings.sources().flat_map(|(_, origin)| &origin.objects);
        let projects: Vec<&Row> = of_sources.filter(|row| row.text("class") == Some("IfcProject")).collect();
        let project = match projects.first() {
            Some(project) => Held::Given(project),
            None => made_up([("name", "Partial model".into())])?,
        };
        structure.push(project, Class::known("IfcProject"));
        structure.numbers.extend(projects.into_iter().filter_map(key).map(|key| (key, PROJECT)));
        structure.add_rows(rows);
        structure.add_empty_places();
        structure.add_grids()?;
        // Each thing may bring in others, which come after it.
        let (mut followed, mut settled) = (1, 1);
        while settled < structure.things.len() {
            if followed < structure.things.len() {
                structure.follow_links(followed);
                followed += 1;
            } else {
                structure.settle(settled)?;
                settled += 1;
            }
        }
        structure.add_other_links();
        Ok(structure)
    }

    fn add_rows(&mut self, rows: &'a [Row]) {
        let ends = rows.iter().filter_map(key).filter_map(|host| Some((host[0], self.ends.get(&host)?)));
        let mut hosted = BTreeSet::new();
        for (model, ends) in ends {
            hosted.extend(ends.iter().filter(|[kind, _]| *kind == "voided_by").map(|&[_, opening]| [model, opening]));
        }
        for row in rows {
            let opening = key(row).filter(|key| is_opening(row) && hosted.contains(key));
            self.objects.extend(opening.map(|key| (key, row)));
            let class = Class::for_row(row.text("class").unwrap_or(PROXY), opening.is_some());
            let number = self.push(Held::Given(row), class);
            if let Some(key) = key(row) {
                self.numbers.entry(key).or_insert(number);
            }
        }
    }

    /// A model that is exported whole keeps the storeys and groups that no element is in.
    fn add_empty_places(&mut self) {
        for origin in self.surroundings.0.values().filter(|origin| origin.share == Share::All) {
            for row in &origin.objects {
                let class = Class::for_row(row.text("class").unwrap_or(PROXY), true);
                if let Some(key) = key(row).filter(|_| class.is("IfcSpatialElement") || class.is("IfcGroup")) {
                    self.object(key);
                }
            }
        }
    }

    fn push(&mut self, row: Held<'a>, class: Class) -> usize {
        self.things.push(Thing {
            row,
            class,
            place: None,
            whole: None,
            host: None,
            groups: Vec::new(),
            axes: Vec::new(),
        });
        self.things.len() - 1
    }

    /// Takes in an object of a model. Places that several models share become one.
    fn object(&mut self, key: [&'a str; 2]) -> Option<usize> {
        if let Some(&known) = self.numbers.get(&key) {
            return Some(known);
        }
        let row = *self.objects.get(&key)?;
        let class = Class::for_row(row.text("class")?, true);
        let is_same = |&known: &usize| {
            let columns = &self.things[known].row.columns;
            class.is("IfcSpatialElement")
                && ["class", "name", "placement"].iter().all(|&own| columns.get(own) == row.columns.get(own))
        };
        let namesakes = self.surroundings.0.keys().filter_map(|model| self.numbers.get(&[model.as_str(), key[1]]));
        let shared = namesakes.copied().find(is_same);
        let number = shared.unwrap_or_else(|| self.push(Held::Given(row), class));
        self.numbers.insert(key, number);
        Some(number)
    }

    fn follow_links(&mut self, number: usize) {
        let Held::Given(row) = self.things[number].row else { return };
        let Some(own) = key(row).filter(|own| self.numbers[own] == number) else { return };
        for [kind, other] in self.ends.get(&own).cloned().unwrap_or_default() {
            let is_near = |opening: &&Row| {
                let (host, void) = (row.body.body(), opening.body.body());
                host.is_empty() || void.is_empty() || host.bounds().padded(OPENING_REACH).meets(void.bounds())
            };
            let is_wanted = match kind {
                "voided_by" => {
                    let is_selected = self.numbers.contains_key(&[own[0], other]);
                    self.things[number].class.is("IfcElement")
                        && (is_selected || self.objects.get(&[own[0], other]).is_some_and(is_near))
                }
                _ => ["in", "part_of", "member_of"].contains(&kind),
            };
            let Some(other) = is_wanted.then(|| self.object([own[0], other])).flatten() else { continue };
            let is = |class: &str| self.things[other].class.is(class);
            match kind {
                "in" if is("IfcSpatialElement") || other == PROJECT => {
                    _ = self.things[number].place.get_or_insert(other)
                }
                "part_of" => _ = self.things[number].whole.get_or_insert(other),
                "member_of" if is("IfcGroup") => self.things[number].groups.push(other),
                "voided_by" if is("IfcFeatureElementSubtraction") => _ = self.things[other].host.get_or_insert(number),
                _ => {}
            }
        }
    }

    /// The thing, and then all that it is in or a part of.
    fn ancestry(&self, number: usize) -> impl Iterator<Item = &Thing<'a>> {
        let parent = |thing: &&Thing<'a>| Some(&self.things[thing.place.or(thing.whole).or(thing.host)?]);
        std::iter::successors(Some(&self.things[number]), parent).take(MAX_ANCESTORS)
    }

    /// Makes its row's own words about storey and systems true, and gives it a place if it has none.
    fn settle(&mut self, number: usize) -> Result<()> {
        self.join_systems(number)?;
        let thing = &self.things[number];
        let is = |class: &str| thing.class.is(class);
        if is("IfcGroup") || thing.host.is_some() {
            return Ok(());
        }
        let storey = self.ancestry(number).find(|own| own.class.is("IfcBuildingStorey"));
        let wanted = thing.row.text("storey").filter(|&name| storey.and_then(|own| own.row.text("name")) != Some(name));
        let is_loose =
            thing.whole.is_none() && thing.place.is_none_or(|place| place == PROJECT && !is("IfcSpatialElement"));
        self.things[number].place = Some(match wanted.map(str::to_owned) {
            Some(name) if !is("IfcBuildingStorey") && !is("IfcBuilding") && !is("IfcSite") => {
                self.storey(number, &name)?
            }
            _ if !is_loose => return Ok(()),
            _ if is("IfcSite") => PROJECT,
            _ if is("IfcBuilding") => self.sole(number, "IfcSite", "Site")?,
            _ => self.sole(number, "IfcBuilding", "Building")?,
        });
        Ok(())
    }

    /// The objects of a class in the models that a thing may come from.
    fn known(&self, number: usize, class: &'a str) -> impl Iterator<Item = &'a Row> + use<'a> {
        let mut origins = self.surroundings.origins_of(&self.things[number].row);
        // Rooms that were found have no storeys of their own, and name those of the walls.
        if class == "IfcBuildingStorey" && origins.iter().all(|origin| origin.objects.is_empty()) {
            origins = self.surroundings.0.values().collect();
        }
        origins.into_iter().flat_map(|origin| &origin.objects).filter(move |row| row.text("class") == Some(class))
    }

    fn known_or_made_up(&mut self, known: Option<&'a Row>, class: &str, name: &str) -> Result<usize> {
        let label = [class, name].map(str::to_owned);
        if let Some(number) = known.and_then(|row| self.object(key(row)?)).or_else(|| self.made_up.get(&label).copied())
        {
            return Ok(number);
        }
        let number = self.push(made_up([("class", class.into()), ("name", name.into())])?, Class::known(class));
        self.made_up.insert(label, number);
        Ok(number)
    }

    /// One that no model has, or that models put at different heights, gets no height.
    fn storey(&mut self, number: usize, name: &str) -> Result<usize> {
        let named: Vec<&Row> =
            self.known(number, "IfcBuildingStorey").filter(|row| row.text("name") == Some(name)).collect();
        let height = |row: &Row| row.placement().map_or(f64::MAX, |placement| placement.translation.z);
        let agreed = named.first().filter(|first| named.iter().all(|row| (height(row) - height(first)).abs() < 1e-3));
        self.known_or_made_up(agreed.copied(), "IfcBuildingStorey", name)
    }

    /// The only one that its models have, or else one of this name.
    fn sole(&mut self, number: usize, class: &'a str, name: &str) -> Result<usize> {
        let known: Vec<&Row> = self.known(number, class).collect();
        self.known_or_made_up(known.first().copied().filter(|_| known.len() == 1), class, name)
    }

    fn join_systems(&mut self, number: usize) -> Result<()> {
        let names: Vec<String> = self.things[number].row.texts("systems").into_iter().map(str::to_owned).collect();
        for name in &names {
            let wholes = std::iter::successors(Some(number), |&part| self.things[part].whole).take(MAX_ANCESTORS);
            let mut groups = wholes.flat_map(|own| &self.things[own].groups).map(|&group| &self.things[group]);
            if !groups.any(|group| group.class.is("IfcSystem") && group.row.text("name") == Some(name)) {
                let system = self.known_or_made_up(None, "IfcSystem", name)?;
                self.things[number].groups.push(system);
            }
        }
        let mut groups = std::mem::take(&mut self.things[number].groups);
        groups.sort_by_key(|&group| names.iter().position(|name| self.things[group].row.text("name") == Some(name)));
        self.things[number].groups = groups;
        Ok(())
    }

    fn add_grids(&mut self) -> Result<()> {
        const SHARED: [&str; 4] = ["model", "long_name", "storey", "placement"];
        for (_, origin) in self.surroundings.sources() {
            let mut axes: Vec<&Row> =
                origin.objects.iter().filter(|row| row.text("class") == Some("IfcGridAxis")).collect();
            axes.retain(|axis| !axis.body.body().is_empty() && axis.placement().is_some());
            let grid_of = |axis: &Row| SHARED.map(|column| axis.columns.get(column).cloned().unwrap_or_default());
            for axes in axes.chunk_by(|a, b| grid_of(a) == grid_of(b)) {
                if ["U", "V"].into_iter().all(|tag| axes.iter().any(|axis| axis.text("tag") == Some(tag))) {
                    let columns = ["model", "name", "storey", "placement"].into_iter().zip(grid_of(axes[0]));
                    let number = self.push(made_up(columns)?, Class::known("IfcGrid"));
                    self.things[number].axes = axes.to_vec();
                }
            }
        }
        Ok(())
    }

    fn add_other_links(&mut self) {
        for (model, origin) in &self.surroundings.0 {
            for [from, kind, to] in &origin.links {
                let [mut start, end] = [from, to].map(|own| self.numbers.get(&[model.as_str(), own.as_str()]).copied());
                // What bounds a room that was found is in another model.
                if start.is_none() && kind == "bounds" && origin.objects.is_empty() {
                    let mut models = self.surroundings.0.keys();
                    start = models.find_map(|other| self.numbers.get(&[other.as_str(), from.as_str()]).copied());
                }
                if let [Some(from), Some(to)] = [start, end]
                    && ["fills", "covers", "bounds", "connects"].contains(&kind.as_str())
                    && self.things[from].class.is("IfcElement")
                {
                    self.links.insert((kind, from, to));
                }
            }
        }
    }
}

fn ends(surroundings: &Surroundings) -> FxHashMap<[&str; 2], Vec<[&str; 2]>> {
    let mut ends: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (model, origin) in &surroundings.0 {
        for [from, kind, to] in origin.links.iter().map(|link| link.each_ref().map(String::as_str)) {
            let (start, end) = if kind == "voids" { (to, ["voided_by", from]) } else { (from, [kind, to]) };
            ends.entry([model.as_str(), start]).or_default().push(end);
        }
    }
    ends
}
