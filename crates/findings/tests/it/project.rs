//! A project of ducts over beams, all of them boxes, whose ledger is stored and read again at each step.

use anyhow::Result;
use jiff::{SignedDuration, Timestamp};
use pgbody_findings::bcf::{self, Answer, Version, Viewpoint};
use pgbody_findings::grading::Graded;
use pgbody_findings::{Event, Finding, Kind, Ledger, Meanings, Review, Run, Severity, Sighting, Site, Status, Subject};
use pgbody_geometry::{Aabb, Vec3};
use std::sync::Arc;
use uuid::Uuid;

pub const RULE: &str = "Ducts";
const BEAM_ID: i64 = 1000;

/// It lies across a beam of its own, which runs along x and whose top is at 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Duct {
    pub is_there: bool,
    pub depth: f64,
    pub x: f64,
    pub is_along: bool,
    pub system: &'static str,
    /// Counts the exports that gave it a new id and GlobalId.
    pub renewals: i64,
    pub is_joined_to_next: bool,
}

impl Default for Duct {
    fn default() -> Self {
        Self {
            is_there: true,
            depth: 0.01,
            x: 3.0,
            is_along: false,
            system: "Supply",
            renewals: 0,
            is_joined_to_next: false,
        }
    }
}

#[derive(Default)]
pub struct Boxes {
    pub ducts: Vec<Duct>,
}

fn subject(id: i64, class: &str, name: String, bounds: Aabb) -> Subject {
    let (min, max) = (bounds.min, bounds.max);
    Subject {
        id,
        model: Some(class.to_owned()),
        global_id: Some(format!("{id:022}")),
        class: Some(class.to_owned()),
        name: Some(name),
        corners: Some([min.x, min.y, min.z, max.x, max.y, max.z]),
        ..Subject::default()
    }
}

impl Boxes {
    fn pair(&self, number: usize) -> (Option<Arc<Subject>>, Arc<Subject>) {
        let (duct, y) = (self.ducts[number], 2.0 * number as f64);
        let beam = Aabb::spanning(Vec3::new(0.0, y - 0.2, -0.5), Vec3::new(14.0, y + 0.2, 0.0));
        let beam = subject(BEAM_ID + number as i64, "IfcBeam", format!("Beam {number}"), beam);
        let half = if duct.is_along { Vec3::new(1.0, 0.15, 0.15) } else { Vec3::new(0.15, 1.0, 0.15) };
        let center = Vec3::new(duct.x, y, half.z - duct.depth);
        let (id, name) = (number as i64 + 10_000 * duct.renewals, format!("{} {number}", duct.system));
        let own = Subject {
            systems: Some(vec![duct.system.to_owned()]),
            is_service: true,
            ..subject(id, "IfcDuctSegment", name, Aabb::spanning(center - half, center + half))
        };
        (duct.is_there.then(|| Arc::new(own)), Arc::new(beam))
    }

    fn elements(&self) -> impl Iterator<Item = Arc<Subject>> {
        (0..self.ducts.len()).map(|number| self.pair(number)).flat_map(|(duct, beam)| duct.into_iter().chain([beam]))
    }

    fn clash(&self, number: usize) -> Option<Sighting> {
        let (duct, beam) = self.pair(number);
        let common = duct.as_ref()?.bounds().intersection(&beam.bounds());
        Some(Sighting {
            a: duct?,
            b: Some(beam),
            relation: Some("overlap".to_owned()),
            size: Some(self.ducts[number].depth),
            gap: Some(0.0),
            depth: Some(self.ducts[number].depth),
            volume: Some(common.size().element_product()),
            point: Some(common.center().to_array()),
            ..Sighting::default()
        })
    }
}

impl Site for Boxes {
    fn is_near_all(&self, spot: Vec3, reach: f64, sighting: &Sighting) -> Result<bool> {
        Ok(sighting.subjects().all(|subject| subject.bounds().padded(reach).contains(spot)))
    }

    fn meet_outside(&self, known: &Aabb, sighting: &Sighting) -> Result<bool> {
        Ok(!known.covers(&sighting.common_box()))
    }

    fn namesakes(&self, subjects: &[&Subject]) -> Result<Vec<Arc<Subject>>> {
        Ok(self.elements().filter(|element| subjects.iter().any(|subject| subject.id == element.id)).collect())
    }

    fn with_global_ids(&self, global_ids: &[String]) -> Result<Vec<Arc<Subject>>> {
        Ok(self.elements().filter(|own| global_ids.iter().any(|id| Some(id) == own.global_id.as_ref())).collect())
    }

    fn joints(&self, parts: Vec<&Subject>) -> Result<Vec<[i64; 2]>> {
        let number = |part: &Subject| (part.id % 10_000) as usize;
        let is_joined =
            |a: &Subject, b: &Subject| number(b) == number(a) + 1 && self.ducts[number(a)].is_joined_to_next;
        Ok(parts.windows(2).filter(|two| is_joined(two[0], two[1])).map(|two| [two[0].id, two[1].id]).collect())
    }
}

/// The number of a finding's duct and beam.
pub fn number_of(finding: &Finding) -> usize {
    (finding.seen.b.as_ref().unwrap().id - BEAM_ID) as usize
}

pub struct Project {
    pub site: Boxes,
    pub ledger: Ledger,
    pub meanings: Meanings,
    /// Findings of a smaller size are folded.
    pub folds_under: Option<f64>,
    events: Vec<Event>,
}

impl Project {
    /// Checked once.
    pub fn of(ducts: usize) -> Self {
        let ledger = Ledger::new(Vec::new(), Vec::new(), Vec::new(), "2026-01-05T08:00:00Z".parse().unwrap());
        let site = Boxes { ducts: vec![Duct::default(); ducts] };
        let mut project = Self { site, ledger, meanings: Meanings::default(), folds_under: None, events: Vec::new() };
        project.check();
        project
    }

    /// An hour passes.
    pub fn later(&mut self) -> Timestamp {
        let Ledger { findings, groups, new_events, now, .. } = std::mem::take(&mut self.ledger);
        self.events.extend(new_events);
        let (findings, groups) = (findings.into_values().collect(), groups.into_values().collect());
        self.ledger = Ledger::new(findings, groups, self.events.clone(), now + SignedDuration::from_hours(1));
        self.ledger.now
    }

    pub fn check(&mut self) {
        self.check_with(0.001, |_| {});
    }

    /// By a rule that sees otherwise.
    pub fn check_with(&mut self, tolerance: f64, change: impl Fn(&mut Sighting)) {
        self.later();
        let mut sightings: Vec<_> = (0..self.site.ducts.len()).filter_map(|number| self.site.clash(number)).collect();
        sightings.iter_mut().for_each(change);
        let graded = |seen: Sighting| {
            let fold = (seen.size < self.folds_under).then(|| "Shallow".to_owned());
            Graded { seen, severity: if fold.is_some() { Severity::Minor } else { Severity::Major }, fold }
        };
        let run = Run { rule: RULE, tolerance, found: sightings.into_iter().map(graded).collect() };
        self.ledger.enter(&[run], &self.site).unwrap();
        self.ledger.follow_groups();
    }

    /// Changes a duct, and checks.
    pub fn revise(&mut self, number: usize, change: impl FnOnce(&mut Duct)) {
        change(&mut self.site.ducts[number]);
        self.check();
    }

    /// The topics, as they are read from the archive.
    pub fn send(&mut self) -> Vec<Answer> {
        self.later();
        let present = self.ledger.findings.values().filter(|finding| finding.status != Status::Resolved);
        let ids: Vec<Uuid> = present.map(|finding| finding.id).collect();
        let topics = self.ledger.topics(self.ledger.outcomes(&ids).iter().chain(&self.ledger.unsent_resolutions()));
        let view = || Viewpoint { toward_eye: Vec3::ONE.normalize(), ..Viewpoint::default() };
        let views: Vec<Viewpoint> = topics.iter().map(|_| view()).collect();
        let archive = bcf::write(&topics, &views, self.ledger.now, Version::Two).unwrap();
        for (topic, viewpoint) in topics.iter().zip(archive.viewpoints) {
            self.ledger.note_sending(topic, viewpoint);
        }
        bcf::read(std::io::Cursor::new(archive.bytes)).unwrap()
    }

    /// What a program writes that notes when it was done.
    pub fn answer(&mut self, topic: &Answer, status: &str) -> Answer {
        let now = self.later();
        let digest = Uuid::new_v5(&topic.digest, format!("{status} {now}").as_bytes());
        Answer { status: status.to_owned(), modified: Some(now), digest, ..topic.clone() }
    }

    pub fn review(&mut self, answer: &Answer) -> Review {
        self.later();
        let (answers, mut review) = (std::slice::from_ref(answer), Review::default());
        self.ledger.review(answers, &self.meanings, Some("Others"), &self.site, &mut review).unwrap();
        review
    }

    pub fn reply(&mut self, topic: &Answer, status: &str) -> Review {
        let answer = self.answer(topic, status);
        self.review(&answer)
    }

    /// What the table's trigger does for an UPDATE of the status.
    pub fn decide(&mut self, id: Uuid, status: Status) {
        let now = self.later();
        let finding = self.ledger.findings.get_mut(&id).unwrap();
        finding.status = status;
        finding.accepted_as = (status == Status::Accepted).then(|| finding.seen.clone());
        finding.accepted_size = finding.accepted_as.as_ref().and_then(|seen| seen.size);
        let event =
            Event::about(finding, if status == Status::Accepted { Kind::Accepted } else { Kind::Reopened }, now);
        self.ledger.log(event);
    }

    /// The one of a duct that is not resolved, or else any of it.
    pub fn finding(&self, number: usize) -> &Finding {
        let own = self.ledger.findings.values().filter(|finding| finding.rule == RULE && number_of(finding) == number);
        own.min_by_key(|finding| finding.status).unwrap()
    }

    pub fn statuses(&self) -> Vec<&'static str> {
        (0..self.site.ducts.len()).map(|number| self.finding(number).status.name()).collect()
    }

    pub fn topic_of<'a>(&self, number: usize, topics: &'a [Answer]) -> &'a Answer {
        topics.iter().find(|topic| topic.topic == self.finding(number).group_id).unwrap()
    }
}
