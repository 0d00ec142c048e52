//! The shapes that calls into C take, and the methods that only read a handle.
//!
//! Each macro that calls is given a function of `sys` with its leading arguments, and supplies the
//! outputs and the error that come last. It is as unsafe as that function.

/// Makes a call that may stop early, and gives its `Outcome`.
macro_rules! solve {
    ($function:ident($($argument:expr),* $(,)?)) => {
        $crate::ffi::Outcome::of(|error| $crate::sys::$function($($argument,)* error))
    };
}

/// Makes a call that cannot stop early.
macro_rules! call {
    ($($call:tt)+) => {
        solve!($($call)+).map(drop)
    };
}

/// Calls a function that returns a new handle, and owns that.
macro_rules! create {
    ($function:ident($($argument:expr),* $(,)?)) => {{
        let mut out = std::ptr::null_mut();
        call!($function($($argument,)* &mut out)).map(|()| $crate::ffi::Handle::own(out))
    }};
}

/// Reads one value that the header promises for every handle of its type. It starts as `$blank`.
macro_rules! get {
    ($blank:expr, $function:ident($($argument:expr),*)) => {{
        let mut out = $blank;
        call!($function($($argument,)* &mut out))
            .expect("libvrsolver knows each name in its header");
        out
    }};
}

/// Reads an array, through a function that takes a buffer and its capacity.
macro_rules! get_array {
    ($length:expr, $function:ident($($argument:expr),*)) => {
        $crate::ffi::filled($length, Default::default()).and_then(|mut out| {
            call!($function($($argument,)* out.as_mut_ptr(), $crate::ffi::count(&out)))?;
            Ok(out)
        })
    };
}

/// `get_array!` for numbers that the header promises, and that the handle already holds.
macro_rules! copy_array {
    ($($call:tt)+) => {
        get_array!($($call)+).expect("a copy of a handle's numbers fits in memory")
    };
}

/// A C struct that is zero but for its `size`.
macro_rules! blank {
    ($type:ident) => {
        $crate::sys::$type {
            size: std::mem::size_of::<$crate::sys::$type>() as i64,
            ..Default::default()
        }
    };
}

/// Methods that each read the value of their own name from `self.handle`, with its method `$read`.
macro_rules! getters {
    ($($(#[$about:meta])* $name:ident: $read:ident $type:ty,)+) => {$(
        $(#[$about])*
        pub fn $name(&self) -> $type {
            const NAME: &std::ffi::CStr = $crate::ffi::c_name(concat!(stringify!($name), "\0"));
            self.handle.$read(NAME)
        }
    )+};
}

/// A `Debug` that shows what these methods return.
macro_rules! debug_with {
    ($type:ident: $($method:ident),+) => {
        impl std::fmt::Debug for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter
                    .debug_struct(stringify!($type))
                    $(.field(stringify!($method), &self.$method()))+
                    .finish_non_exhaustive()
            }
        }
    };
}
