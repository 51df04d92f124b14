//! What code that C calls back needs of the interpreter. All `unsafe` code lives here.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use pyo3::ffi;
use pyo3::prelude::*;

type Call = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// Whether Python runs on this thread, so that it is safe to wait for the GIL here.
pub fn knows_this_thread() -> bool {
    // SAFETY: both may be called without the GIL.
    unsafe { ffi::Py_IsInitialized() != 0 && !ffi::PyGILState_GetThisThreadState().is_null() }
}

/// Has the main thread make this call when it next runs Python code, and raise its error there.
pub fn call_soon(call: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static) {
    extern "C" fn make(call: *mut c_void) -> c_int {
        // SAFETY: it is the box from below, and Python passes it on once.
        let call = unsafe { Box::from_raw(call.cast::<Call>()) };
        let made = Python::try_attach(|py| call(py).map_err(|error| error.restore(py)));
        if made == Some(Err(())) { -1 } else { 0 }
    }
    let call = Box::into_raw(Box::new(Box::new(call) as Call));
    // SAFETY: it may be called without the GIL. If Python's queue is full, the box is still ours.
    unsafe {
        if ffi::Py_IsInitialized() == 0 || ffi::Py_AddPendingCall(Some(make), call.cast()) != 0 {
            drop(Box::from_raw(call));
        }
    }
}

/// An error's text, which is all that a C stream can pass on. Ctrl-C must still end the program,
/// whatever the consumer makes of that text, so it is also raised again.
pub fn raise_soon(error: PyErr) -> String {
    if !knows_this_thread() {
        return "the scan failed".into();
    }
    let (text, is_ordinary) = Python::attach(|py| {
        (error.to_string(), error.is_instance_of::<pyo3::exceptions::PyException>(py))
    });
    if !is_ordinary {
        call_soon(|_| Err(error));
    }
    text.replace('\0', " ")
}
