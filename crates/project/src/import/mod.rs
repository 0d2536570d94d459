//! Models from files into the table.

mod cells;
mod columns;
pub(crate) mod companions;
mod links;
mod matching;
mod namesakes;
pub(crate) mod reading;
mod revision;
mod seal;
mod stage;
pub(crate) mod store;
mod summary;
pub(crate) mod table;
mod write;

pub use reading::Request;
pub use summary::Summary;

use crate::database::{Access, Database};
use anyhow::{Context, Result};
use pgbody_words::{Progress, counted, during};
use reading::{Bundle, Named};
use revision::Revision;
use seal::Seals;
use store::Destination;
use table::Table;

pub struct Loaded {
    /// One for each model.
    pub summaries: Vec<Summary>,
    /// What is left for the user to do.
    pub advice: Vec<String>,
    /// The elements that change, as CSV.
    pub changes: Vec<u8>,
}

/// Reads the files before it begins a transaction, which the caller commits.
pub fn load(database: &Database, table: &str, request: &Request<'_>, progress: Progress<'_>) -> Result<Loaded> {
    let mut bundles = request.bundles();
    if !request.is_whole {
        during(progress, "looking for changes", || find_seals(database, table, &mut bundles))?;
    }
    let mut models = request.read(&mut bundles, progress)?;
    let table = during(progress, "waiting for other imports and checks", || Table::prepare(database, table))?;
    database.prefer_parallel_plans()?;
    let destination = Destination::open(database, &table, request.is_whole, progress)?;
    if during(progress, "looking for changes", || void_broken_seals(&destination.seals, &mut bundles))? {
        models.clear();
        models = request.read(&mut bundles, progress)?;
    }
    let mut loaded = store(&destination, &bundles, &models).context("nothing was imported")?;
    if let Some(advice) = &table.advice {
        loaded.advice.push(format!(
            "The table has no room for some of what models know. `pgbody upgrade` makes it, or:\n  {advice}"
        ));
    }
    // Freeing them one by one takes long, and an import is the last thing that its program does.
    std::mem::forget(models);
    Ok(loaded)
}

fn find_seals(database: &Database, table: &str, bundles: &mut [Bundle]) -> Result<()> {
    database.begin(Access::Reading)?;
    let table = database.quoted_table(table)?;
    if database.has_table(&table)? {
        let seals = Seals::beside(database, &table, false)?;
        for bundle in bundles {
            bundle.find_seal(&seals)?;
        }
    }
    database.commit()
}

/// Tells whether there were any.
fn void_broken_seals(seals: &Seals<'_>, bundles: &mut [Bundle]) -> Result<bool> {
    let mut has_broken = false;
    for Bundle { name, given, seal, .. } in bundles.iter_mut() {
        if let Some(files) = seal.as_ref().map(|seal| seal.files) {
            // Another import may have come between.
            *seal = match seals.find(name, given)? {
                Some(latest) if latest.files == files && seals.is_unbroken(name, &latest)? => Some(latest),
                _ => None,
            };
            has_broken |= seal.is_none();
        }
    }
    Ok(has_broken)
}

fn store(destination: &Destination<'_>, bundles: &[Bundle], models: &[Named]) -> Result<Loaded> {
    let mut advice = namesakes::hints(destination.database, destination.table, models)?;
    let (mut changes, mut summaries, mut seals) = (summary::change_list()?, Vec::new(), Vec::new());
    let place_of = |name: &str| bundles.iter().position(|bundle| bundle.name == name);
    let mut place = 0;
    for named in models {
        let Named { name, model, .. } = named;
        let revision = destination.revision(destination.table, name, &model.elements)?;
        summary::list_changes(&mut changes, name, &revision, &model.elements)?;
        let (summary, seal) = destination.store(named, &revision)?;
        seals.extend(place_of(name).zip(seal));
        place = place_of(name).unwrap_or(place);
        summaries.push((place, summary));
    }
    for (place, bundle) in bundles.iter().enumerate() {
        if let Some(seal) = &bundle.seal {
            summaries.push((place, destination.confirm(&bundle.name, seal)?));
        }
    }
    advice.extend(destination.finish()?);
    for (place, seal) in seals {
        destination.seals.keep(&bundles[place].name, &bundles[place].given, &seal)?;
    }
    summaries.sort_by_key(|(place, _)| *place);
    let summaries = summaries.into_iter().map(|(_, summary)| summary).collect();
    Ok(Loaded { summaries, advice, changes: changes.into_inner()? })
}

/// Tells what [`load`] would change, in a transaction that cannot write.
pub fn rehearse(database: &Database, table: &str, request: &Request<'_>, progress: Progress<'_>) -> Result<Loaded> {
    let models = request.read(&mut request.bundles(), progress)?;
    let table = if database.begin(Access::Reading)? { Table::find(database, table)? } else { None };
    database.prefer_parallel_plans()?;
    let advice =
        table.as_ref().map(|table| namesakes::hints(database, table, &models)).transpose()?.unwrap_or_default();
    let (mut changes, mut summaries) = (summary::change_list()?, Vec::new());
    for Named { name, model, .. } in &models {
        let revision = match &table {
            Some(table) => {
                let seals = Seals::beside(database, &table.quoted, request.is_whole)?;
                let find = || Revision::find(database, table, &seals, name, &model.elements);
                during(progress, &format!("comparing {name}"), find).context("nothing was imported")?
            }
            None => Revision::first(&model.elements),
        };
        summary::list_changes(&mut changes, name, &revision, &model.elements)?;
        let elements = counted(model.elements.len(), "element", "elements");
        summaries.push(Summary {
            heading: format!("{name}: would load {elements}; nothing was written"),
            notes: [summary::changes(|change| revision.count(change))].into_iter().chain(model.notes.clone()).collect(),
        });
    }
    Ok(Loaded { summaries, advice, changes: changes.into_inner()? })
}
