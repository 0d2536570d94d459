//! Works out the arguments of a call before any guard is entered.
//!
//! That runs users' STABLE functions. An error that passes through pgrx loses a SQLSTATE that pgrx does not
//! know, its context, and letters that are not UTF-8. Here it jumps over frames that own nothing.

use pgrx::pg_sys::{List, PlannerInfo};

unsafe extern "C-unwind" {
    fn estimate_expression_value(root: *mut PlannerInfo, node: *mut List) -> *mut List;
}

/// # Safety
/// Both must come from the planner, and no frame above this one may own anything.
pub(super) unsafe fn folded(root: *mut PlannerInfo, arguments: *mut List) -> *mut List {
    // SAFETY: a list is a node.
    unsafe { estimate_expression_value(root, arguments) }
}
