//! Tells the planner how an index can serve a plain call of an operator, and how many rows it keeps.

mod folding;
mod selectivity;
mod statistics;

use crate::functions::search::DIRECTIONS;
use crate::glue::{Output, run};
use crate::index::IS_NEAR;
use pgbody_geometry::Result;
use pgrx::pg_sys::{self, Datum, List, Node, NodeTag, Oid};
use selectivity::Estimate;
use std::ffi::CStr;
use std::ptr::null_mut;

declare![planner_support];

/// The share of the pairs that pass the box test which also pass the exact one.
const EXACT_SHARE: f64 = 0.5;
const SEARCH_AROUND: &CStr = c"_search_around";
const SEARCH_BOX: &CStr = c"search_box";
const SEARCH_TOWARD: &CStr = c"_search_toward";

/// # Safety
/// `list` must be a list of nodes, or NIL.
unsafe fn nodes(list: *mut List) -> Vec<*mut Node> {
    // SAFETY: a list has `length` cells.
    unsafe {
        list.as_ref().map_or(Vec::new(), |list| {
            (0..list.length as usize).map(|index| (*list.elements.add(index)).ptr_value.cast()).collect()
        })
    }
}

fn name_of(function: Oid) -> Option<&'static CStr> {
    // SAFETY: the name is a C string that outlasts planning, or null for a function that does not exist.
    unsafe { Some(CStr::from_ptr(pg_sys::get_func_name(function).as_ref()?)) }
}

/// The position in `DIRECTIONS`, if the function is one of them.
fn direction_of(function: Oid) -> Option<usize> {
    let name = name_of(function)?;
    DIRECTIONS.iter().position(|(known, _)| known.as_bytes() == name.to_bytes())
}

#[unsafe(export_name = "pgbody_planner_support")]
unsafe extern "C-unwind" fn planner_support(call: pg_sys::FunctionCallInfo) -> Datum {
    // SAFETY: the argument is a request, and its tag says which.
    unsafe {
        let request: *mut Node = (*call).args.as_slice(1)[0].value.cast_mut_ptr();
        if (*request).type_ == NodeTag::T_SupportRequestSelectivity {
            let estimate = request.cast::<pg_sys::SupportRequestSelectivity>();
            (*estimate).args = folding::folded((*estimate).root, (*estimate).args);
        }
        run(call, answer)
    }
}

fn answer(request: *mut Node) -> Result<*mut Node> {
    // SAFETY: the tag says which request this is.
    unsafe {
        Ok(match (*request).type_ {
            NodeTag::T_SupportRequestIndexCondition => index_condition(&mut *request.cast())
                .map_or(null_mut(), |clause| pg_sys::lappend(null_mut(), clause.cast()).cast()),
            NodeTag::T_SupportRequestSelectivity => {
                let estimate = &mut *request.cast::<pg_sys::SupportRequestSelectivity>();
                let direction = direction_of(estimate.funcid).map(|index| DIRECTIONS[index].1);
                let join = estimate.is_join.then_some(estimate.jointype);
                estimate.selectivity =
                    Estimate { root: estimate.root, join }.of_call(&nodes(estimate.args), direction) * EXACT_SHARE;
                request
            }
            _ => null_mut(),
        })
    }
}

/// For `f(column, other, …)`, the clause `column &&~ _search_around(other, …)`, or the same with
/// `_search_toward`. The planner keeps the call itself as a filter.
///
/// # Safety
/// The request must come from the planner.
unsafe fn index_condition(request: &mut pg_sys::SupportRequestIndexCondition) -> Option<*mut pg_sys::Expr> {
    // SAFETY: the node is checked to be a call, and all else comes from the planner and the catalogs.
    unsafe {
        let call = pgrx::is_a(request.node, NodeTag::T_FuncExpr).then(|| &*request.node.cast::<pg_sys::FuncExpr>())?;
        let mut arguments = nodes(call.args);
        let position =
            usize::try_from(request.indexarg).ok().filter(|&position| position < 2 && arguments.len() > 2)?;
        let column = arguments.remove(position);
        if !arguments.iter().all(|&argument| is_fixed_during_scan(request, argument)) {
            return None;
        }
        let mut types = vec![pg_sys::getBaseType(pg_sys::exprType(column))];
        let name = match direction_of(request.funcid) {
            None => {
                types.push(pg_sys::FLOAT8OID);
                SEARCH_AROUND
            }
            Some(direction) => {
                types.extend([pg_sys::BOOLOID, pg_sys::BOOLOID, pg_sys::FLOAT8OID, pg_sys::INT4OID, pg_sys::BOOLOID]);
                arguments.push(
                    pg_sys::makeConst(pg_sys::INT4OID, -1, Oid::INVALID, 4, Datum::from(direction), false, true).cast(),
                );
                arguments.push(pg_sys::makeBoolConst(position == 1, false));
                SEARCH_TOWARD
            }
        };
        // Looked up beside the called function, so that neither the search path nor its rights matter.
        let (signature, schema) =
            (pg_sys::buildoidvector(types.as_ptr(), types.len() as i32), pg_sys::get_func_namespace(request.funcid));
        let cache = pg_sys::SysCacheIdentifier::PROCNAMEARGSNSP as i32;
        let search = pg_sys::GetSysCacheOid(
            cache,
            pg_sys::Anum_pg_proc_oid as i16,
            name.as_ptr().into(),
            signature.into(),
            schema.into(),
            Datum::null(),
        );
        let box_type = (search != Oid::INVALID).then(|| pg_sys::get_func_rettype(search))?;
        let operator = Some(pg_sys::get_opfamily_member(request.opfamily, types[0], box_type, IS_NEAR))
            .filter(|&operator| operator != Oid::INVALID)?;
        // The executor checks the rights to these two, which the query does not name.
        if ![search, pg_sys::get_opcode(operator)].into_iter().all(may_execute) {
            (*(*request.root).glob).dependsOnRole = true;
            return None;
        }
        let arguments = arguments.into_iter().fold(null_mut(), |list, argument| pg_sys::lappend(list, argument.cast()));
        let region = pg_sys::makeFuncExpr(
            search,
            box_type,
            arguments,
            Oid::INVALID,
            Oid::INVALID,
            pg_sys::CoercionForm::COERCE_EXPLICIT_CALL,
        );
        let region = pg_sys::eval_const_expressions(request.root, region.cast());
        request.lossy = true;
        Some(pg_sys::make_opclause(
            operator,
            pg_sys::BOOLOID,
            false,
            column.cast(),
            region.cast(),
            Oid::INVALID,
            Oid::INVALID,
        ))
    }
}

fn may_execute(function: Oid) -> bool {
    /// `has_function_privilege(oid, text)`, which is the same in all releases.
    const HAS_PRIVILEGE: Oid = Oid::from_u32(2261);
    let privilege = "EXECUTE".into_datum().unwrap_or(Datum::null());
    // SAFETY: the arguments are of the function's types.
    unsafe { pg_sys::OidFunctionCall2Coll(HAS_PRIVILEGE, Oid::INVALID, function.into(), privilege).value() != 0 }
}

/// # Safety
/// Both must come from the planner.
unsafe fn is_fixed_during_scan(request: &pg_sys::SupportRequestIndexCondition, expression: *mut Node) -> bool {
    // SAFETY: passed on from the caller.
    unsafe {
        #[cfg(feature = "pg13")]
        return pg_sys::is_pseudo_constant_for_index_new(request.root, expression, request.index);
        #[cfg(not(feature = "pg13"))]
        return pg_sys::is_pseudo_constant_for_index(request.root, expression, request.index);
    }
}
