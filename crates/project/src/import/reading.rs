//! Reads the files of an import, but for those that are as the last import found them.

use super::seal::{Seal, Seals};
use crate::memory::{Digest, digest_of};
use anyhow::Result;
use pgbody_files::{Origin, Source, checksum_of, model_name, stands_alone};
use pgbody_ifc::{Model, Options};
use pgbody_words::Progress;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub struct Request<'a> {
    pub files: &'a [PathBuf],
    /// Makes one model of all files. Otherwise those of one name make one.
    pub model: Option<&'a str>,
    pub options: Options,
    /// Reads all files and compares all rows, whatever the last import has left.
    pub is_whole: bool,
}

/// All that goes under one name.
pub struct Named {
    pub name: String,
    pub model: Model,
    pub origins: Vec<Origin>,
    /// Of the contents of its files, if they make this model and nothing else does.
    pub files: Option<Digest>,
}

/// The files that bear the name of one model. An archive among them may hold models of other names.
pub struct Bundle {
    pub name: String,
    paths: Vec<PathBuf>,
    /// Of all that can be told without reading them.
    pub given: Digest,
    /// That of the last import, if that had the same files.
    pub seal: Option<Seal>,
}

impl Request<'_> {
    pub(super) fn bundles(&self) -> Vec<Bundle> {
        let (mut seen, mut bundles) = (BTreeSet::new(), Vec::<Bundle>::new());
        for path in self.files.iter().filter(|&path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())))
        {
            let name = self.model.map_or_else(|| model_name(path), str::to_owned);
            let at = bundles.iter().position(|bundle| bundle.name == name).unwrap_or_else(|| {
                let given = digest_of(&format!("{:?}", (self.model, self.options)));
                bundles.push(Bundle { name, paths: Vec::new(), given, seal: None });
                bundles.len() - 1
            });
            let size = path.metadata().map(|about| about.len()).ok();
            bundles[at].given = digest_of(&(bundles[at].given, path.file_name(), size));
            bundles[at].paths.push(path.clone());
        }
        bundles
    }

    /// The models of the bundles that have no seal. A seal is void if another file adds to its model.
    pub(super) fn read(&self, bundles: &mut [Bundle], progress: Progress<'_>) -> Result<Vec<Named>> {
        let unsealed = bundles.iter().filter(|bundle| bundle.seal.is_none());
        let paths: Vec<(&PathBuf, &str)> =
            unsealed.flat_map(|bundle| bundle.paths.iter().map(|path| (path, &*bundle.name))).collect();
        let mut models: Vec<Named> = Vec::new();
        // Two at a time, since reading begins on one core.
        for pair in paths.chunks(2) {
            let read: Vec<_> =
                pair.par_iter().map(|(path, _)| pgbody_files::read(path, self.options, progress)).collect();
            for (sources, &(path, bundle)) in read.into_iter().zip(pair) {
                let sources = sources?;
                let is_plain = stands_alone(path) && (sources.len() == 1 || self.model.is_some());
                let checksum = sources.first().map(|source| source.checksum).filter(|_| is_plain);
                for source in sources {
                    self.add(&mut models, source, is_plain);
                }
                for named in models.iter_mut().filter(|named| named.name == bundle) {
                    named.files = named.files.zip(checksum).map(|both| digest_of(&both));
                }
            }
        }
        let is_read = |bundle: &&mut Bundle| bundle.seal.is_some() && models.iter().any(|own| own.name == bundle.name);
        match bundles.iter_mut().find(is_read) {
            Some(bundle) => bundle.seal = None,
            None => return Ok(models),
        }
        drop(models);
        self.read(bundles, progress)
    }

    fn add(&self, models: &mut Vec<Named>, Source { name, model, mut origin, .. }: Source, may_seal: bool) {
        let (name, files) = (self.model.map_or(name, str::to_owned), may_seal.then(Digest::default));
        let Some(known) = models.iter_mut().find(|known| known.name == name) else {
            return models.push(Named { name, model, origins: vec![origin], files });
        };
        if known.origins.iter().any(|other| other.file == origin.file) {
            origin.file = format!("{} ({})", origin.file, known.origins.len() + 1);
        }
        known.files = files.and(known.files);
        known.origins.push(origin);
        known.model.elements.extend(model.elements);
        known.model.objects.extend(model.objects);
        known.model.links.extend(model.links);
        known.model.notes.extend(model.notes);
    }
}

impl Bundle {
    pub fn find_seal(&mut self, seals: &Seals<'_>) -> Result<()> {
        let add = |so_far: Digest, path: &PathBuf| Some(digest_of(&(so_far, checksum_of(path)?)));
        let seal = seals.find(&self.name, &self.given)?;
        self.seal = seal.filter(|seal| self.paths.iter().try_fold(Digest::default(), add) == Some(seal.files));
        Ok(())
    }
}
