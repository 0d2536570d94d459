//! What a run makes of a verdict.

use crate::project::{Duct, Project};
use pgbody_findings::{Sighting, Status};

fn accepted() -> Project {
    let mut project = Project::of(1);
    project.decide(project.finding(0).id, Status::Accepted);
    project
}

fn note_after(change: impl FnOnce(&mut Duct)) -> String {
    let mut project = accepted();
    project.revise(0, change);
    assert!(project.finding(0).status.is_pending());
    project.finding(0).note.clone().unwrap()
}

#[test]
fn a_verdict_does_not_cover_another_size_place_or_element() {
    assert!(note_after(|duct| duct.depth = 0.2).contains("grown from 0.0100 to 0.2000"));
    assert!(note_after(|duct| duct.x += 7.0).contains("moved by 7.00 m"));
    assert!(note_after(|duct| duct.is_along = true).contains("turned"));
    assert!(note_after(|duct| duct.system = "Exhaust").contains("given way"));
    assert!(note_after(|duct| (duct.system, duct.renewals) = ("Exhaust", 1)).contains("given way"));
}

#[test]
fn a_verdict_outlasts_new_global_ids_a_nudge_and_less_depth() {
    let mut project = accepted();
    project.revise(0, |duct| (duct.renewals, duct.x, duct.depth) = (1, duct.x + 0.03, 0.005));
    assert_eq!(project.statuses(), ["accepted"]);
    assert_eq!(project.ledger.findings.len(), 1);
}

#[test]
fn small_moves_add_up() {
    let mut project = accepted();
    for _ in 0..10 {
        project.revise(0, |duct| duct.x += 0.05);
    }
    assert_eq!(project.statuses(), ["open"]);
}

#[test]
fn a_duct_that_one_export_lacks_keeps_its_verdict_unless_it_comes_back_otherwise() {
    let mut project = accepted();
    for (depth, status) in [(0.01, "accepted"), (0.05, "open")] {
        project.revise(0, |duct| duct.is_there = false);
        assert_eq!(project.statuses(), ["resolved"]);
        project.revise(0, |duct| (duct.is_there, duct.depth) = (true, depth));
        assert_eq!(project.statuses(), [status]);
    }
}

#[test]
fn a_title_that_a_person_gave_outlasts_runs_and_a_task_follows_its_findings() {
    let mut project = Project::of(2);
    project.revise(0, |duct| duct.is_joined_to_next = true);
    let id = project.finding(0).group_id;
    let settings = &mut project.ledger.groups.get_mut(&id).unwrap().settings;
    (settings.title, settings.assignee) = ("Ask the engineer".to_owned(), Some("hvac".to_owned()));
    project.revise(0, |duct| duct.is_joined_to_next = false);
    let groups = [0, 1].map(|number| &project.ledger.groups[&project.finding(number).group_id]);
    assert_ne!(groups[0].id, groups[1].id);
    assert_eq!(groups.map(|group| group.settings.assignee.as_deref()), [Some("hvac"); 2]);
    assert_eq!(project.ledger.groups[&id].settings.title, "Ask the engineer");
}

#[test]
fn a_rule_without_a_size_is_held_to_what_it_measured() {
    let measuring =
        |value: f64| move |seen: &mut Sighting| (seen.size, seen.gap, seen.measured) = (None, None, Some(value));
    for (value, status) in [(1.9905, "accepted"), (1.98, "open")] {
        let mut project = Project::of(1);
        project.check_with(0.001, measuring(1.99));
        project.decide(project.finding(0).id, Status::Accepted);
        project.check_with(0.001, measuring(value));
        assert_eq!(project.statuses(), [status]);
    }
}

#[test]
fn a_changed_rule_does_not_widen_a_verdict() {
    let mut project = accepted();
    project.site.ducts[0].depth = 0.055;
    project.check_with(0.05, |_| {});
    assert_eq!(project.statuses(), ["open"]);

    // A clearance of 0.1 is missed by 0.11, and then the rule asks for none.
    let mut project = Project::of(1);
    project.check_with(0.001, |seen| seen.size = Some(0.11));
    project.decide(project.finding(0).id, Status::Accepted);
    project.site.ducts[0].depth = 0.011_5;
    project.check_with(0.001, |seen| seen.volume = None);
    assert!(project.finding(0).note.as_ref().unwrap().contains("depth has grown"));
}

#[test]
fn a_fold_leaves_out_what_is_somebodys_task_and_lets_go_of_what_grows() {
    let mut project = Project::of(3);
    let assigned = project.finding(0).group_id;
    project.ledger.groups.get_mut(&assigned).unwrap().settings.assignee = Some("site".to_owned());
    project.folds_under = Some(0.1);
    project.check();
    let groups = |project: &Project| [0, 1, 2].map(|number| project.finding(number).group_id);
    let [first, fold, third] = groups(&project);
    assert_eq!((first, third, &*project.finding(1).group_title), (assigned, fold, "Shallow"));
    for number in [1, 2] {
        project.decide(project.finding(number).id, Status::Accepted);
    }
    project.revise(1, |duct| duct.depth = 0.2);
    assert_eq!(project.statuses(), ["open", "open", "accepted"]);
    assert!(groups(&project)[1] != fold && groups(&project)[2] == fold);
}
