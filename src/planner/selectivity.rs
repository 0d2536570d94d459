//! How many pairs pass a box test.

use super::statistics::{Spread, mean_of_column};
use super::{DIRECTIONS, SEARCH_AROUND, SEARCH_BOX, SEARCH_TOWARD, folding, name_of, nodes};
use crate::glue::{Argument, LazyBody, run};
use pgbody_geometry::direction::Direction;
use pgbody_geometry::{Aabb, Result};
use pgrx::pg_sys::{self, Datum, FunctionCallInfo, JoinType, List, Node, NodeTag, PlannerInfo};

declare![meets_restrict];
declare![meets_join];

/// Without statistics: low enough that an index wins.
const UNKNOWN: f64 = 1e-4;
/// For a half-space, and for the outer rows of an EXISTS that find a partner.
const BROAD: f64 = 0.5;

pub(super) struct Estimate {
    pub root: *mut PlannerInfo,
    pub join: Option<JoinType::Type>,
}

/// # Safety
/// The call must be the planner's, of an estimator.
unsafe fn fold_arguments(call: FunctionCallInfo) {
    // SAFETY: the first argument is the planner's state, and the third the list.
    unsafe {
        let arguments = (*call).args.as_mut_slice(3);
        arguments[2].value =
            folding::folded(arguments[0].value.cast_mut_ptr(), arguments[2].value.cast_mut_ptr()).into();
    }
}

#[unsafe(export_name = "pgbody_meets_restrict")]
unsafe extern "C-unwind" fn meets_restrict(call: FunctionCallInfo) -> Datum {
    // SAFETY: the install script declares it as a restriction estimator.
    unsafe {
        fold_arguments(call);
        run(call, of_restriction)
    }
}

#[unsafe(export_name = "pgbody_meets_join")]
unsafe extern "C-unwind" fn meets_join(call: FunctionCallInfo) -> Datum {
    // SAFETY: the install script declares it as a join estimator.
    unsafe {
        fold_arguments(call);
        run(call, of_join)
    }
}

fn of_restriction(root: *mut PlannerInfo, _operator: i32, arguments: *mut List) -> Result<f64> {
    // SAFETY: all come from the planner.
    Ok(unsafe { Estimate { root, join: None }.of_call(&nodes(arguments), None) })
}

fn of_join(root: *mut PlannerInfo, _operator: i32, arguments: *mut List, join: i16) -> Result<f64> {
    // SAFETY: all come from the planner.
    Ok(unsafe { Estimate { root, join: Some(join as JoinType::Type) }.of_call(&nodes(arguments), None) })
}

impl Estimate {
    /// For the arguments of `&&`, of a test with a distance or tolerance, or of a directional one.
    ///
    /// # Safety
    /// The first two arguments must each be a body or a box.
    pub unsafe fn of_call(&self, arguments: &[*mut Node], mut direction: Option<Direction>) -> f64 {
        // SAFETY: constants are read by their type, and all nodes come from the planner.
        unsafe {
            let &[first, mut second, ref rest @ ..] = arguments else { return UNKNOWN };
            let mut rest = rest.to_vec();
            // The clause that the planner support function makes stands for the call that it came from.
            if let Some(search) = pgrx::is_a(second, NodeTag::T_FuncExpr).then(|| &*second.cast::<pg_sys::FuncExpr>())
                && name_of(search.funcid).is_some_and(|name| [SEARCH_AROUND, SEARCH_TOWARD, SEARCH_BOX].contains(&name))
                && let &[other, ref own @ ..] = nodes(search.args).as_slice()
                && pg_sys::getBaseType(pg_sys::exprType(other)) == pg_sys::getBaseType(pg_sys::exprType(first))
            {
                (second, rest) = (other, own.to_vec());
                direction = rest
                    .get(3)
                    .and_then(|&node| self.constant::<i32>(node, pg_sys::INT4OID))
                    .and_then(|index| DIRECTIONS.get(index as usize))
                    .or_else(|| {
                        let side = self.constant::<String>(*rest.get(1)?, pg_sys::TEXTOID)?;
                        DIRECTIONS.iter().find(|(name, _)| *name == side)
                    })
                    .map(|(_, direction)| *direction);
            }
            let is_halfspace = rest.get(1).and_then(|&node| self.constant(node, pg_sys::BOOLOID)).unwrap_or(false);
            if is_halfspace || matches!(self.join, Some(JoinType::JOIN_SEMI | JoinType::JOIN_ANTI)) {
                return BROAD;
            }
            let (a, b) = match (self.spread(first), self.spread(second)) {
                (Some(a), Some(b)) => (a, b),
                // An unknown body is taken to be like those of the column.
                (Some(known), None) | (None, Some(known)) if !known.is_one_box() => (known.clone(), known),
                _ => return UNKNOWN,
            };
            let reach = match rest.iter().find(|&&node| pg_sys::exprType(node) == pg_sys::FLOAT8OID) {
                None => 0.0,
                Some(&node) => (self.constant(node, pg_sys::FLOAT8OID))
                    .or_else(|| mean_of_column(self.root, node))
                    .unwrap_or_else(|| a.usual_size().min(b.usual_size())),
            };
            let chance = a.chance_to_meet(&b, reach.max(0.0), direction.map(Direction::axis));
            if chance.is_nan() { UNKNOWN } else { chance }
        }
    }

    /// # Safety
    /// The node must come from the planner.
    unsafe fn as_constant(&self, node: *mut Node) -> Option<&pg_sys::Const> {
        // SAFETY: the tag is checked before the cast.
        unsafe {
            pgrx::is_a(node, NodeTag::T_Const)
                .then(|| &*node.cast::<pg_sys::Const>())
                .filter(|constant| !constant.constisnull)
        }
    }

    /// # Safety
    /// The node must come from the planner, and `T` stand for `type_id`.
    unsafe fn constant<T: Argument>(&self, node: *mut Node, type_id: pg_sys::Oid) -> Option<T> {
        // SAFETY: the type is checked first.
        unsafe {
            T::from_datum(self.as_constant(node).filter(|constant| constant.consttype == type_id)?.constvalue).ok()
        }
    }

    /// # Safety
    /// The node must be a body or a box from the planner.
    unsafe fn spread(&self, node: *mut Node) -> Option<Spread> {
        // SAFETY: of the two types, only the box has a fixed length.
        unsafe {
            let Some(constant) = self.as_constant(node) else { return Spread::of_column(self.root, node) };
            let bounds = match constant.constlen {
                -1 => LazyBody::from_datum(constant.constvalue).and_then(LazyBody::bounds).ok()?,
                48 => Aabb::from_datum(constant.constvalue).ok()?,
                _ => return None,
            };
            Some(Spread::of_box(&bounds))
        }
    }
}
