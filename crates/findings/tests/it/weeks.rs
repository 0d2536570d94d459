//! Random weeks, beside a plain account of what each person saw and said.

use crate::project::{Duct, Project, number_of};
use fastrand::Rng;
use jiff::Timestamp;
use pgbody_findings::bcf::Answer;
use pgbody_findings::{Comment, Status};
use std::collections::{BTreeMap, BTreeSet};
use uuid::Uuid;

const DUCTS: usize = 4;

/// The ducts of a topic, as they were.
type Shown = BTreeMap<usize, Duct>;

fn covers(then: &Duct, now: &Duct) -> bool {
    (then.x, then.system) == (now.x, now.system) && now.depth <= then.depth && now.is_along <= then.is_along
}

/// Where a verdict must hold. It may also where a duct has turned so that less of it is in its beam.
fn surely_covers(then: &Duct, now: &Duct) -> bool {
    covers(then, now) && then.is_along == now.is_along
}

#[derive(Clone)]
struct Letter {
    answer: Answer,
    shown: Shown,
    sent: Timestamp,
    went_out_open: bool,
    /// Whether it still tells which sending it answers.
    is_whole: bool,
    has_come: bool,
}

struct Weeks {
    random: Rng,
    project: Project,
    /// As the last run saw them.
    checked: Vec<Duct>,
    /// All that anyone has accepted, by duct.
    witnesses: [Vec<Duct>; DUCTS],
    /// What must be accepted, by duct.
    standing: [Option<Duct>; DUCTS],
    reopened: [Timestamp; DUCTS],
    comments: [BTreeSet<String>; DUCTS],
    /// The status of the last answer to each topic.
    last_words: BTreeMap<Uuid, String>,
    topics: Vec<Letter>,
    answers: Vec<Letter>,
}

impl Weeks {
    fn new(seed: u64) -> Self {
        let mut project = Project::of(DUCTS);
        project.folds_under = seed.is_multiple_of(3).then_some(0.1);
        Self {
            random: Rng::with_seed(seed),
            checked: project.site.ducts.clone(),
            project,
            witnesses: Default::default(),
            standing: Default::default(),
            reopened: Default::default(),
            comments: Default::default(),
            last_words: BTreeMap::new(),
            topics: Vec::new(),
            answers: Vec::new(),
        }
    }

    fn revise(&mut self) {
        let duct = &mut self.project.site.ducts[self.random.usize(..DUCTS)];
        match self.random.u8(..9) {
            0 | 1 => duct.depth = [0.01, 0.05, 0.2][self.random.usize(..3)],
            2 => duct.x = 13.0 - duct.x,
            3 => duct.is_along ^= true,
            4 => duct.system = if duct.system == "Supply" { "Exhaust" } else { "Supply" },
            5 | 6 => duct.is_there ^= true,
            _ => duct.is_joined_to_next ^= true,
        }
    }

    fn check(&mut self) {
        self.project.check();
        self.checked = self.project.site.ducts.clone();
        for (standing, now) in self.standing.iter_mut().zip(&self.checked) {
            standing.take_if(|then| now.is_there && !surely_covers(then, now));
        }
    }

    fn send(&mut self) {
        for answer in self.project.send() {
            let own = self.project.ledger.findings.values().filter(|finding| finding.group_id == answer.topic);
            let present = own.filter(|finding| finding.status != Status::Resolved).map(number_of);
            let shown: Shown = present.map(|number| (number, self.checked[number])).collect();
            let texts: BTreeSet<String> = answer.comments.iter().map(|comment| comment.text.clone()).collect();
            assert_eq!(texts.len(), answer.comments.len(), "a comment goes out twice");
            assert!(shown.keys().all(|number| self.comments[*number].is_subset(&texts)), "a comment is not sent");
            let (sent, went_out_open) = (self.project.ledger.now, answer.status == "Open");
            self.topics.push(Letter { answer, shown, sent, went_out_open, is_whole: true, has_come: false });
        }
    }

    /// One of the later ones, mostly.
    fn pick(&mut self, count: usize) -> Option<usize> {
        (count > 0).then(|| self.random.usize(..count).max(self.random.usize(..count)))
    }

    fn answer(&mut self) {
        let Some(number) = self.pick(self.topics.len()) else { return };
        let mut letter = self.topics[number].clone();
        let status = ["Closed", "Closed", "Closed", "Reopened", "Rejected"][self.random.usize(..5)];
        letter.answer = self.project.answer(&letter.answer, status);
        if self.random.bool() {
            let (guid, date) = (Uuid::from_u128(self.random.u128(..)), letter.answer.modified);
            letter.answer.comments.push(Comment {
                guid,
                author: Some("site".to_owned()),
                date,
                edited: None,
                text: guid.to_string(),
            });
        }
        let losses = self.random.u8(..6);
        letter.is_whole = losses > 1;
        if losses <= 1 {
            letter.answer.description.clear();
        }
        if losses == 0 {
            letter.answer.viewpoints.clear();
        }
        self.answers.push(letter);
    }

    fn review(&mut self) {
        let Some(number) = self.pick(self.answers.len()) else { return };
        let letter = self.answers[number].clone();
        self.answers[number].has_come = true;
        let before = self.project.ledger.findings.clone();
        self.project.review(&letter.answer);
        if letter.has_come {
            assert_eq!(before, self.project.ledger.findings, "an answer counts twice");
            return;
        }
        let given = letter.answer.modified.unwrap();
        // A copy that is still closed does not answer a reopening.
        let last_word = self.last_words.insert(letter.answer.topic, letter.answer.status.clone());
        let is_repeat = last_word.as_ref() == Some(&letter.answer.status);
        let own_comments = letter.answer.comments.iter().filter(|comment| comment.date > Some(letter.sent));
        for (&number, seen) in &letter.shown {
            self.comments[number].extend(own_comments.clone().map(|comment| comment.text.clone()));
            let now = self.checked[number];
            if letter.answer.status == "Closed" && letter.went_out_open {
                self.witnesses[number].push(*seen);
                let is_first = before.values().all(|own| number_of(own) != number || own.accepted_as.is_none());
                let holds = !now.is_there || surely_covers(seen, &now);
                if letter.is_whole
                    && is_first
                    && holds
                    && given > self.reopened[number]
                    && !(is_repeat && self.reopened[number] > Timestamp::UNIX_EPOCH)
                {
                    self.standing[number] = Some(*seen);
                }
            }
        }
        if letter.answer.status == "Reopened" {
            // One that went out as resolved, or has lost its description, may be about any duct of its group.
            let is_vague = !letter.is_whole || letter.shown.is_empty();
            for number in (0..DUCTS).filter(|number| is_vague || letter.shown.contains_key(number)) {
                self.standing[number] = None;
                self.reopened[number] = self.reopened[number].max(given);
            }
        }
    }

    fn decide_by_sql(&mut self) {
        let number = self.random.usize(..DUCTS);
        let (id, status) = (self.project.finding(number).id, self.project.finding(number).status);
        if status.is_pending() {
            self.project.decide(id, Status::Accepted);
            self.witnesses[number].push(self.checked[number]);
            self.standing[number] = Some(self.checked[number]);
        } else if status == Status::Accepted {
            self.project.decide(id, Status::Open);
            (self.standing[number], self.reopened[number]) = (None, self.project.ledger.now);
        }
    }

    /// Returns how many are accepted.
    fn audit(&self, place: &str) -> usize {
        assert_eq!(self.project.ledger.findings.len(), DUCTS, "{place}");
        for (number, now) in self.checked.iter().enumerate() {
            let finding = self.project.finding(number);
            assert_eq!(finding.status != Status::Resolved, now.is_there, "{place}");
            if finding.status == Status::Accepted {
                assert!(self.witnesses[number].iter().any(|then| covers(then, now)), "{place}: nobody saw {now:?}");
            }
            if now.is_there && self.standing[number].is_some() {
                assert_eq!(finding.status, Status::Accepted, "{place}: a verdict is lost");
            }
            for text in &self.comments[number] {
                assert_eq!(finding.comment.as_deref().unwrap_or_default().matches(text).count(), 1, "{place}: {text}");
            }
        }
        self.project.statuses().iter().filter(|status| **status == "accepted").count()
    }
}

#[test]
fn nothing_is_accepted_that_nobody_saw_and_nothing_said_is_lost() {
    let (seeds, steps, mut accepted) = (300, 80, 0);
    for seed in 0..seeds {
        let mut weeks = Weeks::new(seed);
        for step in 0..steps {
            match weeks.random.u8(..16) {
                0..=3 => weeks.revise(),
                4..=6 => weeks.check(),
                7 | 8 => weeks.send(),
                9..=11 => weeks.answer(),
                12..=14 => weeks.review(),
                _ => weeks.decide_by_sql(),
            }
            accepted += weeks.audit(&format!("seed {seed}, step {step}"));
        }
    }
    assert!(accepted as u64 > seeds * steps / 2, "too few verdicts to show anything");
}
