//! What a topic that comes back does.

use crate::project::Project;
use pgbody_findings::bcf::Answer;
use pgbody_findings::{Comment, Meaning, Remark, Status};
use uuid::Uuid;

/// Ways in which other programs lose what tells a topic's sendings apart.
const LOSSES: [fn(&mut Answer); 3] = [
    |_| {},
    |answer| answer.description.clear(),
    |answer| (answer.description, answer.viewpoints, answer.modified) = (String::new(), Vec::new(), None),
];

#[test]
fn an_old_topic_does_not_accept_what_has_grown() {
    for lose in LOSSES {
        let mut project = Project::of(1);
        let old = project.send();
        project.revise(0, |duct| duct.depth = 0.2);
        project.send();
        let mut answer = project.answer(&old[0], "Closed");
        lose(&mut answer);
        let review = project.review(&answer);
        assert_eq!(project.statuses(), ["open"]);
        assert!(matches!(&review.remarks[..], [Remark::LeftOpen { reasons, .. }] if reasons[0].contains("grown")));
    }
}

#[test]
fn the_latest_topic_is_known_by_its_viewpoint() {
    let mut project = Project::of(1);
    project.send();
    project.revise(0, |duct| duct.depth = 0.2);
    let new = project.send();
    project.reply(&Answer { description: String::new(), ..new[0].clone() }, "Closed");
    assert_eq!(project.statuses(), ["accepted"]);
}

#[test]
fn a_verdict_reaches_exactly_what_was_sent_after_a_merge_or_a_split() {
    for lose in LOSSES {
        for (was_joined, expected) in [(false, ["open", "accepted"]), (true, ["accepted", "accepted"])] {
            let mut project = Project::of(2);
            project.revise(0, |duct| duct.is_joined_to_next = was_joined);
            let topics = project.send();
            let mut answer = project.answer(project.topic_of(1, &topics), "Closed");
            project.revise(0, |duct| duct.is_joined_to_next = !was_joined);
            lose(&mut answer);
            project.review(&answer);
            assert_eq!(project.statuses(), expected);
        }
    }
}

#[test]
fn closed_and_later_reopened_is_open_in_whichever_order_they_come() {
    for order in [[0, 1, 0], [1, 0, 1]] {
        let mut project = Project::of(1);
        let topics = project.send();
        let answers = ["Closed", "Reopened"].map(|status| project.answer(&topics[0], status));
        for number in order {
            project.review(&answers[number]);
        }
        assert!(project.finding(0).status.is_pending());
    }
}

#[test]
fn an_untouched_copy_undoes_no_verdict() {
    let mut project = Project::of(1);
    let topics = project.send();
    project.reply(&topics[0], "Closed");
    project.review(&topics[0]);
    assert_eq!(project.statuses(), ["accepted"]);
}

#[test]
fn a_topic_that_went_out_closed_accepts_nothing() {
    let mut project = Project::of(1);
    let id = project.finding(0).id;
    project.decide(id, Status::Accepted);
    let topics = project.send();
    assert_eq!(topics[0].status, "Closed");
    project.decide(id, Status::Open);
    project.reply(&topics[0], "Closed");
    assert_eq!(project.statuses(), ["open"]);
}

#[test]
fn an_unknown_word_is_named_and_counts_once_it_is_explained() {
    for word in ["Rejected", "Geschlossen"] {
        let mut project = Project::of(1);
        let topics = project.send();
        let answer = project.answer(&topics[0], word);
        let review = project.review(&answer);
        assert_eq!(project.statuses(), ["new"]);
        assert!(matches!(&review.remarks[..], [Remark::UnknownStatus { word: named, .. }] if named == word));
        project.meanings.0.push((word.to_uppercase(), Meaning::Accepted));
        project.review(&answer);
        assert_eq!(project.statuses(), ["accepted"]);
    }
}

#[test]
fn what_is_said_to_be_fixed_is_open_when_a_run_still_finds_it() {
    let mut project = Project::of(1);
    let topics = project.send();
    project.reply(&topics[0], "Resolved");
    assert_eq!(project.statuses(), ["resolved"]);
    project.check();
    assert_eq!(project.statuses(), ["open"]);
}

#[test]
fn a_fixed_clash_goes_out_as_resolved_once() {
    let mut project = Project::of(1);
    project.send();
    project.revise(0, |duct| duct.is_there = false);
    project.check();
    assert_eq!(project.send()[0].status, "Resolved");
    assert!(project.send().is_empty());
}

#[test]
fn settings_and_comments_come_back_and_go_out_again() {
    let mut project = Project::of(1);
    let old = project.send();
    let mut answer = project.answer(&old[0], "Open");
    let settings = &mut answer.settings;
    (settings.title, settings.assignee) = ("Lift the duct".to_owned(), Some("hvac".to_owned()));
    (settings.priority, settings.due) = (Some("High".to_owned()), Some("2026-02-01T00:00:00Z".to_owned()));
    for (number, author) in [(1, "site"), (2, "design")] {
        let (date, text) = (Some(project.later()), format!("Remark {number}"));
        answer.comments.push(Comment {
            guid: Uuid::from_u128(number),
            author: Some(author.to_owned()),
            date,
            edited: None,
            text,
        });
    }
    project.review(&answer);
    project.review(&old[0]);
    project.revise(0, |duct| duct.depth = 0.2);
    let new = project.send();
    assert_eq!((&new[0].settings, &new[0].comments), (&answer.settings, &answer.comments));
    assert_ne!(new[0].viewpoints, old[0].viewpoints);
    assert_eq!(project.review(&new[0]).comments, 0);
    assert_eq!(project.send()[0].viewpoints, new[0].viewpoints);
}

#[test]
fn an_objection_opens_a_finding_or_is_named() {
    for (word, expected) in [("Rejected", "open"), ("Active", "accepted"), ("Open", "accepted")] {
        let mut project = Project::of(1);
        project.meanings.0.push(("Rejected".to_owned(), Meaning::Open));
        let topics = project.send();
        project.decide(project.finding(0).id, Status::Accepted);
        let review = project.reply(&topics[0], word);
        assert_eq!(project.statuses(), [expected]);
        assert_eq!(matches!(review.remarks[..], [Remark::StaysAccepted { findings: 1, .. }]), expected == "accepted");
    }
}

#[test]
fn whoever_closed_a_topic_may_promise_a_fix_after_all() {
    let mut project = Project::of(1);
    let topics = project.send();
    project.reply(&topics[0], "Closed");
    project.reply(&topics[0], "Resolved");
    project.check();
    assert_eq!(project.statuses(), ["open"]);
}

#[test]
fn a_copy_that_is_still_closed_undoes_no_reopening() {
    let mut project = Project::of(1);
    let topics = project.send();
    project.reply(&topics[0], "Closed");
    project.decide(project.finding(0).id, Status::Open);
    let review = project.reply(&topics[0], "Closed");
    assert!(matches!(&review.remarks[..], [Remark::LeftOpen { reasons, .. }] if reasons[0].contains("opened again")));
    let again = project.send();
    project.reply(&again[0], "Closed");
    assert_eq!(project.statuses(), ["accepted"]);
}

#[test]
fn an_open_copy_that_may_be_of_an_earlier_sending_undoes_no_verdict() {
    let mut project = Project::of(1);
    let topics = project.send();
    project.decide(project.finding(0).id, Status::Accepted);
    project.send();
    project.reply(&Answer { description: String::new(), ..topics[0].clone() }, "Open");
    assert_eq!(project.statuses(), ["accepted"]);
}

#[test]
fn a_topic_that_was_merged_into_another_ends_with_its_findings() {
    let mut project = Project::of(2);
    let mut sent: Vec<Uuid> = project.send().iter().map(|topic| topic.topic).collect();
    project.revise(0, |duct| duct.is_joined_to_next = true);
    assert_eq!(project.send().len(), 1);
    for number in [0, 1] {
        project.revise(number, |duct| duct.is_there = false);
    }
    let resolved = project.send().into_iter().filter(|topic| topic.status == "Resolved");
    let mut resolved: Vec<Uuid> = resolved.map(|topic| topic.topic).collect();
    resolved.sort();
    sent.sort();
    assert_eq!(resolved, sent);
}

#[test]
fn a_late_answer_undoes_neither_a_setting_nor_an_edit() {
    let mut project = Project::of(1);
    let topics = project.send();
    let comment = Comment { guid: Uuid::from_u128(1), date: Some(project.later()), ..Comment::default() };
    let [mut early, mut late] = [(); 2].map(|()| project.answer(&topics[0], "Open"));
    early.settings.assignee = Some("hvac".to_owned());
    early.comments.push(Comment { text: "sleeve 100".to_owned(), ..comment.clone() });
    late.comments.push(Comment { text: "sleeve 200".to_owned(), edited: late.modified, ..comment });
    project.ledger.groups.get_mut(&topics[0].topic).unwrap().settings.assignee = Some("steel".to_owned());
    project.review(&late);
    assert!(
        matches!(&project.review(&early).remarks[..], [Remark::SettingsKept { names, .. }] if *names == ["assignee"])
    );
    let sent = project.send().remove(0);
    assert_eq!(sent.settings.assignee.as_deref(), Some("steel"));
    assert_eq!(sent.comments.iter().map(|own| &own.text).collect::<Vec<_>>(), ["sleeve 200"]);
}

#[test]
fn a_topic_of_another_table_is_left_alone() {
    let (mut project, mut other) = (Project::of(1), Project::of(2));
    let topics = other.send();
    let review = project.reply(other.topic_of(1, &topics), "Closed");
    assert!(matches!(review.remarks[..], [Remark::OfAnotherTable(1)]) && project.ledger.findings.len() == 1);
}

#[test]
fn a_clock_that_is_ahead_does_not_outlast_a_reopening() {
    for is_sent_again in [false, true] {
        let mut project = Project::of(1);
        let mut topics = project.send();
        let mut closing = project.answer(&topics[0], "Closed");
        closing.modified = closing.modified.map(|time| time + jiff::SignedDuration::from_hours(12));
        project.review(&closing);
        if is_sent_again {
            topics = project.send();
        }
        project.reply(&topics[0], "Reopened");
        assert_eq!(project.statuses(), ["open"]);
    }
}

#[test]
fn a_reopening_from_before_the_verdict_is_named() {
    let mut project = Project::of(1);
    let topics = project.send();
    let reopening = project.answer(&topics[0], "Reopened");
    project.reply(&topics[0], "Closed");
    let review = project.review(&reopening);
    assert_eq!(project.statuses(), ["accepted"]);
    assert!(matches!(&review.remarks[..], [Remark::Superseded { findings: 1, .. }]));
}
