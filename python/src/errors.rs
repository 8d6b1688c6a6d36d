//! qref's errors as Python's.

use pyo3::PyErr;
use pyo3::exceptions::PyOSError;
use qref::Error;

pyo3::import_exception!(queueref._errors, InputError);
pyo3::import_exception!(queueref._errors, NotProven);
pyo3::import_exception!(queueref._errors, InternalError);
pyo3::import_exception!(queueref._errors, Abandoned);

pub fn raised(error: Error) -> PyErr {
    match error {
        _ if error.is_unproven() => NotProven::new_err(error.to_string()),
        Error::Closed => PyOSError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}
