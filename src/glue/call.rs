//! Lets plain Rust functions be called by the version 1 convention.

use super::raise;
use pgbody_geometry::Result;
use pgrx::pg_sys::{self, Datum, FunctionCallInfo};

/// Tells PostgreSQL the calling convention of the C symbol `pgbody_f`.
macro_rules! declare {
    ($function:ident) => {
        const _: () = {
            #[unsafe(export_name = concat!("pg_finfo_pgbody_", stringify!($function)))]
            extern "C" fn convention() -> &'static pgrx::pg_sys::Pg_finfo_record {
                &pgrx::pg_sys::Pg_finfo_record { api_version: 1 }
            }
        };
    };
}

/// Exports each function `f` as the C symbol `pgbody_f`. The prefix keeps names such as `distance`
/// apart from those of other extensions, which share one symbol table.
macro_rules! export {
    ($($function:ident),* $(,)?) => {$(
        #[allow(unsafe_code)]
        const _: () = {
            declare![$function];

            #[unsafe(export_name = concat!("pgbody_", stringify!($function)))]
            unsafe extern "C-unwind" fn entry(call: pgrx::pg_sys::FunctionCallInfo) -> pgrx::pg_sys::Datum {
                // SAFETY: the install script declares the function with the types of its Rust signature.
                unsafe { $crate::glue::run(call, $function) }
            }
        };
    )*};
}

/// The call in progress. As an argument, it takes up no SQL argument.
#[derive(Clone, Copy)]
pub(crate) struct Call(pub(super) FunctionCallInfo);

pub(crate) trait Argument: Sized {
    /// # Safety
    /// The datum must be of the SQL type that `Self` stands for, and outlive the result.
    unsafe fn from_datum(datum: Datum) -> Result<Self>;

    /// The next argument. `None`, for a NULL that `Self` cannot hold, makes the result NULL.
    ///
    /// # Safety
    /// As for `from_datum`, for the argument at `position`.
    #[inline]
    unsafe fn take(call: Call, position: &mut usize) -> Result<Option<Self>> {
        // SAFETY: PostgreSQL passes `nargs` arguments, and the caller vouches for their types.
        unsafe {
            let argument =
                (*call.0).args.as_slice((*call.0).nargs as usize).get(*position).filter(|argument| !argument.isnull);
            *position += 1;
            argument.map(|argument| Self::from_datum(argument.value)).transpose()
        }
    }
}

impl<T: Argument> Argument for Option<T> {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: passed on from the caller.
        unsafe { T::from_datum(datum).map(Some) }
    }

    #[inline]
    unsafe fn take(call: Call, position: &mut usize) -> Result<Option<Self>> {
        // SAFETY: passed on from the caller.
        unsafe { T::take(call, position).map(Some) }
    }
}

impl Argument for Call {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(Self(datum.cast_mut_ptr()))
    }

    unsafe fn take(call: Call, _position: &mut usize) -> Result<Option<Self>> {
        Ok(Some(call))
    }
}

pub(crate) trait Output {
    /// `None` is NULL.
    fn into_datum(self) -> Option<Datum>;
}

impl<T: Output> Output for Option<T> {
    #[inline]
    fn into_datum(self) -> Option<Datum> {
        self?.into_datum()
    }
}

pub(crate) trait Function<Arguments> {
    /// # Safety
    /// The call's arguments must be of the types that `Arguments` stand for.
    unsafe fn invoke(self, call: Call) -> Result<Option<Datum>>;
}

macro_rules! function_of {
    ($($argument:ident)*) => {
        impl<Function_: FnOnce($($argument),*) -> Result<Output_>, Output_: Output, $($argument: Argument),*> Function<($($argument,)*)> for Function_ {
            #[inline]
            #[allow(non_snake_case)]
            unsafe fn invoke(self, call: Call) -> Result<Option<Datum>> {
                let mut position = 0;
                $(
                    // SAFETY: passed on from the caller.
                    let Some($argument) = (unsafe { $argument::take(call, &mut position) })? else { return Ok(None) };
                )*
                self($($argument),*).map(Output::into_datum)
            }
        }
    };
}

function_of!(A);
function_of!(A B);
function_of!(A B C);
function_of!(A B C D);
function_of!(A B C D E);
function_of!(A B C D E F);
function_of!(A B C D E F G);
function_of!(A B C D E F G H);

/// Runs a function, and turns its errors and panics into PostgreSQL errors once Rust has unwound.
///
/// # Safety
/// `call` must be the call in progress, with arguments of the types that the function takes.
#[inline]
pub(crate) unsafe fn run<Arguments>(call: FunctionCallInfo, function: impl Function<Arguments>) -> Datum {
    // SAFETY: this is the outermost Rust frame that owns anything, as the guard demands.
    unsafe {
        pg_sys::panic::pgrx_extern_c_guard(|| {
            let result = function.invoke(Call(call)).unwrap_or_else(|error| raise(error));
            (*call).isnull = result.is_none();
            result.unwrap_or(Datum::null())
        })
    }
}
