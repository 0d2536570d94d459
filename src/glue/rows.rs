//! Results that are records or sets of rows, and the state of aggregates.

use super::{Argument, Call, Output};
use pgbody_geometry::{Error, ErrorKind, Result, host};
use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, Datum};

/// The columns of one row, in the order in which the install script declares them.
pub(crate) type Record<const N: usize> = [Option<Datum>; N];

fn misplaced(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{what} called in a context that cannot accept it"))
}

fn split<const N: usize>(record: Record<N>) -> ([Datum; N], [bool; N]) {
    (record.map(|column| column.unwrap_or(Datum::null())), record.map(|column| column.is_none()))
}

/// The result of a function whose rows are in a tuple store.
pub(crate) struct RowsWritten;

impl Output for RowsWritten {
    fn into_datum(self) -> Option<Datum> {
        Some(Datum::null())
    }
}

pub(crate) struct Rows<const N: usize> {
    store: *mut pg_sys::Tuplestorestate,
    description: pg_sys::TupleDesc,
    scratch: PgMemoryContexts,
}

impl<const N: usize> Rows<N> {
    /// Adds a row. What `make` allocates in PostgreSQL is freed straight after.
    pub fn push(&mut self, make: impl FnOnce() -> Record<N>) {
        host::poll();
        // SAFETY: the description has N columns, and the store copies the row before the reset.
        unsafe {
            let (mut values, mut nulls) = split(self.scratch.switch_to(|_| make()));
            pg_sys::tuplestore_putvalues(self.store, self.description, values.as_mut_ptr(), nulls.as_mut_ptr());
            self.scratch.reset();
        }
    }
}

impl Call {
    pub fn record<const N: usize>(self, record: Record<N>) -> Result<Datum> {
        let (mut values, mut nulls) = split(record);
        let mut description = std::ptr::null_mut();
        // SAFETY: the description is used only if it is that of a record of N columns.
        unsafe {
            let class = pg_sys::get_call_result_type(self.0, std::ptr::null_mut(), &raw mut description);
            if class != pg_sys::TypeFuncClass::TYPEFUNC_COMPOSITE || (*description).natts as usize != N {
                return Err(misplaced("function returning a record"));
            }
            let tuple =
                pg_sys::heap_form_tuple(pg_sys::BlessTupleDesc(description), values.as_mut_ptr(), nulls.as_mut_ptr());
            Ok(pg_sys::HeapTupleHeaderGetDatum((*tuple).t_data))
        }
    }

    /// Returns the rows that `write` pushes. They spill to disk past `work_mem`.
    pub fn rows<const N: usize>(self, write: impl FnOnce(&mut Rows<N>) -> Result<()>) -> Result<RowsWritten> {
        // SAFETY: the result info is checked before it is used, and the store and its description are
        // made in the query's memory, as the executor expects.
        let mut rows = unsafe {
            let info = Some((*self.0).resultinfo).filter(|&node| pgrx::is_a(node, pg_sys::NodeTag::T_ReturnSetInfo));
            let info = info
                .map(|node| &mut *node.cast::<pg_sys::ReturnSetInfo>())
                .filter(|info| !info.expectedDesc.is_null() && (*info.expectedDesc).natts as usize == N);
            let info = info.ok_or_else(|| misplaced("function returning a set"))?;
            let random_access = info.allowedModes & pg_sys::SetFunctionReturnMode::SFRM_Materialize_Random as i32 != 0;
            PgMemoryContexts::For((*info.econtext).ecxt_per_query_memory).switch_to(|_| {
                info.returnMode = pg_sys::SetFunctionReturnMode::SFRM_Materialize;
                info.setDesc = pg_sys::CreateTupleDescCopy(info.expectedDesc);
                info.setResult = pg_sys::tuplestore_begin_heap(random_access, false, pg_sys::work_mem);
            });
            Rows { store: info.setResult, description: info.setDesc, scratch: PgMemoryContexts::new("pgbody row") }
        };
        write(&mut rows).map(|()| RowsWritten)
    }

    /// The state of an aggregate, made at its first row and dropped with the aggregate's memory.
    pub fn state<T: Default>(self, state: Option<State<T>>) -> Result<State<T>> {
        let mut context = std::ptr::null_mut();
        // SAFETY: the context is used only where PostgreSQL says that this is an aggregate call.
        match unsafe { pg_sys::AggCheckCallContext(self.0, &raw mut context) } {
            0 => Err(misplaced("aggregate step")),
            _ => {
                Ok(state.unwrap_or_else(|| State(PgMemoryContexts::For(context).leak_and_drop_on_delete(T::default()))))
            }
        }
    }
}

pub(crate) struct State<T>(*mut T);

impl<T> State<T> {
    pub fn get(&mut self) -> &mut T {
        // SAFETY: made by `Call::state`, and one call at a time is given it.
        unsafe { &mut *self.0 }
    }
}

impl<T> Argument for State<T> {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(Self(datum.cast_mut_ptr()))
    }
}

impl<T> Output for State<T> {
    fn into_datum(self) -> Option<Datum> {
        self.0.into_datum()
    }
}
