//! Topics of other programs.

use crate::project::Project;
use pgbody_findings::bcf::Answer;
use pgbody_findings::{Finding, Status};
use uuid::Uuid;

/// A topic with this GUID about some ducts, written now.
fn topic(project: &mut Project, guid: u128, ducts: &[usize]) -> Answer {
    let global_ids = ducts.iter().map(|&number| project.finding(number).seen.a.global_id.clone().unwrap()).collect();
    let now = project.later();
    let (topic, description) = (Uuid::from_u128(guid), "FireRating is missing".to_owned());
    let digest = Uuid::new_v5(&topic, now.to_string().as_bytes());
    Answer { topic, description, global_ids, digest, created: Some(now), ..Answer::default() }
}

fn adopted(project: &Project) -> Vec<&Finding> {
    let mut findings: Vec<_> = project.ledger.findings.values().filter(|finding| finding.rule == "Others").collect();
    findings.sort_by_key(|finding| finding.seen.a.id);
    findings
}

fn statuses(project: &Project) -> Vec<&'static str> {
    adopted(project).iter().map(|finding| finding.status.name()).collect()
}

#[test]
fn a_topic_follows_its_elements_under_its_guid_or_a_new_one() {
    for guids in [[1, 1, 1], [1, 2, 3]] {
        let mut project = Project::of(3);
        let first = topic(&mut project, guids[0], &[0, 1]);
        assert_eq!(project.review(&first).added, 2);
        project.decide(adopted(&project)[0].id, Status::Accepted);
        let more = topic(&mut project, guids[1], &[0, 1, 2]);
        assert_eq!(project.review(&more).added, 1);
        let fewer = topic(&mut project, guids[2], &[0, 2]);
        project.review(&fewer);
        project.check();
        assert_eq!(statuses(&project), ["accepted", "resolved", "new"]);
    }
}

#[test]
fn topics_with_the_same_words_about_other_elements_stay_apart() {
    let mut project = Project::of(3);
    for (guid, ducts) in [(1, [0, 1]), (2, [0, 2])] {
        let topic = topic(&mut project, guid, &ducts);
        assert_eq!(project.review(&topic).added, 2);
    }
    assert_eq!(statuses(&project), ["new"; 4]);
}

#[test]
fn a_verdict_does_not_cover_an_element_that_has_moved() {
    let mut project = Project::of(1);
    let first = topic(&mut project, 1, &[0]);
    project.review(&first);
    project.decide(adopted(&project)[0].id, Status::Accepted);
    project.revise(0, |duct| duct.x += 7.0);
    let again = topic(&mut project, 2, &[0]);
    assert_eq!(project.review(&again).changed, 1);
    assert_eq!(statuses(&project), ["open"]);
}

#[test]
fn only_a_later_report_opens_what_was_resolved() {
    let mut project = Project::of(1);
    let first = topic(&mut project, 1, &[0]);
    project.review(&first);
    project.decide(adopted(&project)[0].id, Status::Resolved);
    assert_eq!((project.review(&first).repeated, statuses(&project)), (1, vec!["resolved"]));
    let again = topic(&mut project, 1, &[0]);
    assert_eq!((project.review(&again).changed, statuses(&project)), (1, vec!["open"]));
}

#[test]
fn a_complete_file_resolves_only_what_it_can_know_to_be_gone() {
    fn read(project: &mut Project, answer: &Answer) -> Vec<&'static str> {
        let mut review = project.review(answer);
        project.ledger.resolve_left_out("Others", &mut review);
        statuses(project)
    }
    let mut project = Project::of(2);
    let older = topic(&mut project, 1, &[0]);
    let newer = topic(&mut project, 2, &[1]);
    assert_eq!(read(&mut project, &older), ["new"]);
    assert_eq!(read(&mut project, &newer), ["resolved", "new"]);
    assert_eq!(read(&mut project, &older), ["open", "new"]);
    // Without its elements it is not taken in again, but it is still there.
    let bare = Answer { global_ids: Vec::new(), ..topic(&mut project, 2, &[]) };
    assert_eq!(read(&mut project, &bare), ["resolved", "new"]);
}
