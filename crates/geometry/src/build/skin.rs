//! The boundary of the union of all parts. Each facet is cut where others meet it, and each piece is
//! kept or dropped by what lies just before and just behind it.

use super::cuts::{Cuts, Pieces};
use super::scene::{Entry, Scene};
use super::shells::{Rule, Shells};
use crate::mesh::too_many_facets;
use crate::primitive::{Casing, Polygon, closest_on_triangle, is_needle, relative, reversed};
use crate::{Aabb, Error, MAX_FACETS, Result, Role, Triangle, host};
use smallvec::SmallVec;

/// The pairs of facets that may be compared: this many, and some more for each facet.
const BASE_WORK: usize = 50_000_000;
const WORK_PER_FACET: usize = 1_000;
/// A lone shell or sheet that needs more than this a facet, such as a huge fan, is taken to be sound.
const SELF_CHECK_PER_FACET: usize = 300;

const LOOK_AHEAD: usize = 4096;

/// A facet with the lines of the others on it.
struct Drawn {
    cuts: Cuts,
    /// The earlier facets that lie on it.
    lying: SmallVec<[u32; 8]>,
    meets_own_shell: bool,
}

/// How a piece shows, and whether it must be turned over to face outward.
type Verdict = Option<(Role, bool)>;

#[derive(Default)]
pub(super) struct Boundary {
    /// Facets that show whole, and whether each is stored turned from how it was given.
    pub whole: Vec<(u32, Role, bool)>,
    pub pieces: Vec<(Role, Triangle)>,
    /// Facets and pieces too narrow to have two sides. They count as lines where nothing else covers them.
    pub slivers: Vec<Triangle>,
    pub shows_open_facets: bool,
}

impl Boundary {
    /// Takes a shell as it is.
    pub fn add_shell(&mut self, found: &Shells<'_>, shell: usize) {
        self.whole
            .extend(found.shells[shell].facets.iter().map(|&facet| (facet, Role::Skin, found.turned[facet as usize])));
    }
}

struct Skinner<'a> {
    found: &'a Shells<'a>,
    scene: &'a Scene,
    boundary: Boundary,
    work_left: usize,
}

/// What becomes of one facet. It is kept for the next, which spares allocations.
#[derive(Default)]
struct Judged {
    pieces: Pieces,
    verdicts: Vec<Verdict>,
}

pub(super) fn boundary(found: &Shells<'_>, scene: &Scene) -> Result<Boundary> {
    let mut skinner = Skinner {
        found,
        scene,
        boundary: Boundary::default(),
        work_left: BASE_WORK + WORK_PER_FACET * scene.entries.len(),
    };
    let (mut ahead, mut judged) = (Vec::new(), Judged::default());
    let (mut start, has_cavities) = (0, found.shells.iter().any(|shell| shell.cavity_of.is_some()));
    for (index, shell) in found.shells.iter().enumerate() {
        let ranks = start..start + shell.facets.len() as u32;
        start = ranks.end;
        let reach = shell.bounds.padded(scene.film);
        let is_alone = !scene
            .shell_tree
            .any_in_box(&reach, |other| other as usize != index && found.shells[other as usize].bounds.meets(&reach));
        if is_alone && (shell.rule == Rule::Convex || shell.rule == Rule::Simple && skinner.is_sound(ranks.clone())) {
            skinner.boundary.add_shell(found, index);
            continue;
        }
        // The lines on a shell of modest size are drawn first, to learn whether it keeps clear of itself.
        ahead.clear();
        if !is_alone && ranks.len() <= LOOK_AHEAD {
            ahead.reserve(ranks.len());
            ahead.extend(ranks.clone().map_while(|rank| skinner.draw(rank)));
        }
        let is_plain = !has_cavities
            && shell.stoutness > 100.0 * scene.film
            && (shell.rule == Rule::Convex
                || shell.rule == Rule::Simple
                    && ahead.len() == ranks.len()
                    && ahead.iter().all(|drawn| !drawn.meets_own_shell));
        for (position, rank) in ranks.enumerate() {
            skinner.add(rank, ahead.get(position), is_plain, &mut judged)?;
        }
    }
    let open = start..scene.entries.len() as u32;
    if found.shells.is_empty() && skinner.is_sound(open.clone()) {
        skinner.boundary.whole.extend(found.open.iter().map(|&facet| (facet, Role::Sheet, false)));
    } else {
        open.into_iter().try_for_each(|rank| skinner.add(rank, None, false, &mut judged))?;
    }
    Ok(skinner.boundary)
}

impl Skinner<'_> {
    #[inline]
    fn corners(&self, rank: u32) -> Triangle {
        self.scene.triangles[rank as usize]
    }

    /// Draws on a facet the lines of those that matter to it. Also counts the facets compared.
    fn cuts(&self, rank: u32) -> (Drawn, usize) {
        let (corners, own_shell) = (self.corners(rank), self.scene.entries[rank as usize].shell);
        let is_convex = own_shell.is_some_and(|shell| self.found.shells[shell as usize].rule == Rule::Convex);
        let reach = Aabb::of_triangle(&corners).padded(self.scene.film);
        let (mut cuts, mut lying, mut work) = (Cuts::new(&corners, self.scene.film), SmallVec::new(), 0);
        let mut meets_own_shell = false;
        let tree = self.scene.tree.view();
        let casing = (!tree.twins.is_empty())
            .then(|| Casing::around(&cuts.corners, cuts.origin, &cuts.frame, 2.0 * self.scene.film));
        let matters = |slot: usize| match (self.scene.tree.order[slot], self.scene.shells_by_slot[slot]) {
            // An open facet hides nothing but the later ones that lie on it.
            (other, None) => other < rank,
            (other, shell) => (other != rank) & (!is_convex | (shell != own_shell)),
        };
        tree.any_leaf_in(&reach, casing.as_ref(), |slots| {
            work += slots.len();
            // Leaves begin on multiples of their size, so each lies within one quartet.
            let quartet = slots.start as usize / 4;
            let mut lanes = slots.fold(0, |lanes, slot| lanes | u32::from(matters(slot as usize)) << (slot % 4));
            if lanes != 0 {
                lanes = cuts.lanes_near(&self.scene.quartets[quartet], lanes);
            }
            while lanes != 0 {
                let slot = 4 * quartet + lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                let (other, shell) = (self.scene.tree.order[slot], self.scene.shells_by_slot[slot]);
                let lines_before = cuts.line_count();
                let lies = cuts.add_near(&self.corners(other), shell.is_none());
                meets_own_shell |= shell == own_shell && (lies || cuts.line_count() > lines_before);
                if lies && other < rank {
                    lying.push(other);
                }
            }
            false
        });
        (Drawn { cuts, lying, meets_own_shell }, work)
    }

    /// `None` once the work is used up.
    fn draw(&mut self, rank: u32) -> Option<Drawn> {
        let (drawn, work) = (self.work_left > 0).then(|| self.cuts(rank))?;
        self.spend(work).then_some(drawn)
    }

    /// Whether none of these facets crosses or covers another, as far as a linear effort can tell.
    fn is_sound(&self, ranks: std::ops::Range<u32>) -> bool {
        let mut work_left = BASE_WORK / 10 + SELF_CHECK_PER_FACET * ranks.len();
        for rank in ranks {
            let (Drawn { cuts, lying, .. }, work) = self.cuts(rank);
            if !cuts.is_uncut() || !lying.is_empty() {
                return false;
            }
            let Some(left) = work_left.checked_sub(work) else { break };
            work_left = left;
        }
        true
    }

    fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work);
        self.work_left > 0
    }

    /// `is_plain` says that its shell lies just behind all of it, and nowhere just before it.
    fn add(&mut self, rank: u32, drawn: Option<&Drawn>, is_plain: bool, judged: &mut Judged) -> Result<()> {
        let entry = self.scene.entries[rank as usize];
        let film = self.scene.film;
        if is_needle(&self.corners(rank), 2.0 * film) {
            self.boundary.slivers.push(self.corners(rank));
            return Ok(());
        }
        let drawn_now = if drawn.is_none() { self.draw(rank) } else { None };
        let Some(Drawn { cuts, lying, .. }) = drawn.or(drawn_now.as_ref()) else { return self.give_up(entry) };
        if !cuts.cut(&mut judged.pieces, |work| self.spend(work + 20 + lying.len())) {
            return self.give_up(entry);
        }
        let (pieces, verdicts) = (&mut judged.pieces.done, &mut judged.verdicts);
        pieces.retain(|piece| !piece.is_narrower_than(film / 2.0));
        verdicts.clear();
        for piece in pieces.iter() {
            // The sliver by which rounding lets a buried face show is no sheet.
            let least_width =
                self.found.crack * if entry.shell.is_some() { 100.0 } else { f64::from(u8::from(!cuts.is_uncut())) };
            let mut verdict = self.judge(cuts, lying, piece, entry.shell, is_plain);
            if verdict.take_if(|(role, _)| *role == Role::Sheet && piece.is_narrower_than(least_width)).is_some() {
                self.boundary.slivers.extend(piece.fan().map(|corners| corners.map(|corner| corner + cuts.origin)));
            }
            verdicts.push(verdict);
        }
        if pieces.is_empty() {
            self.boundary.slivers.push(self.corners(rank));
        }
        self.boundary.shows_open_facets |= entry.shell.is_none() && verdicts.iter().any(Option::is_some);
        if verdicts.iter().all(|verdict| *verdict == verdicts[0]) {
            let verdict = verdicts.first().copied().flatten();
            self.boundary.whole.extend(
                verdict.map(|(role, turn)| (entry.facet, role, turn != self.found.turned[entry.facet as usize])),
            );
            return Ok(());
        }
        let corners = self.corners(rank);
        let restore = |point| {
            cuts.corners.iter().position(|&corner| corner == point).map_or(point + cuts.origin, |index| corners[index])
        };
        for (&verdict, piece) in verdicts.iter().zip(pieces) {
            let Some((role, turn)) = verdict else { continue };
            self.boundary.pieces.extend(
                piece.fan().map(|triangle| (role, if turn { reversed(triangle) } else { triangle }.map(restore))),
            );
        }
        if self.boundary.pieces.len() > 2 * MAX_FACETS { Err(too_many_facets()) } else { Ok(()) }
    }

    /// An open facet that is kept whole is the same point set, though its area may count twice. A shell
    /// that is not united would give wrong answers.
    fn give_up(&mut self, entry: Entry) -> Result<()> {
        if entry.shell.is_some() {
            return Err(Error::limit(
                "the parts of this body cross each other too often to be united; store them as separate bodies",
            ));
        }
        self.boundary.whole.push((entry.facet, Role::Sheet, false));
        self.boundary.shows_open_facets = true;
        Ok(())
    }

    fn judge(&self, cuts: &Cuts, lying: &[u32], piece: &Polygon, shell: Option<u32>, is_plain: bool) -> Verdict {
        let is_wedged = shell.is_some() && cuts.is_wedged;
        host::poll();
        let (center, film) = (piece.off_center(), self.scene.film);
        let is_covered = lying.iter().any(|&other| {
            let other = relative(&self.corners(other), cuts.origin);
            Aabb::of_triangle(&other).padded(2.0 * film).contains(center)
                && closest_on_triangle(&other, center).distance(center) <= film
        });
        if is_covered && !is_wedged {
            return None;
        }
        let plain_shell = shell.filter(|_| is_plain && !is_wedged);
        let is_filled = |step: f64| {
            self.scene.is_filled(self.found, cuts.origin + (center + cuts.frame.normal * step), plain_shell)
        };
        let (behind, before) = (plain_shell.is_some() || is_filled(-film), is_filled(film));
        match (behind, before) {
            // Both sides of a wedge are skin, right up to its tip.
            (false, false) if is_wedged => Some((Role::Skin, false)),
            _ if is_covered => None,
            (true, true) => None,
            (false, false) => Some((Role::Sheet, false)),
            _ => Some((Role::Skin, before)),
        }
    }
}
