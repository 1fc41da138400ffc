//! Secrets on locked pages.

use std::marker::PhantomData;
use std::{fmt, io};

use region::{Allocation, LockGuard, Protection};
use subtle::ConstantTimeEq;

use super::REDACTED;

/// Text or bytes kept out of swap and, on Linux and FreeBSD, out of core dumps.
///
/// Each secret has pages of its own, because page locks do not stack: unlocking one secret would
/// unlock its neighbour. `LockedSecret<str>` and `LockedSecret<[u8]>` work as fields. A field locks
/// if it can; add `validate = LockedSecret::ensure_locked` to fail the load when it cannot.
///
/// ```
/// let key = envcfg::LockedSecret::new("hunter2")?;
/// assert_eq!(key.expose(), "hunter2");
/// if !key.is_locked() {
///     eprintln!("raise RLIMIT_MEMLOCK to keep the key out of swap");
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct LockedSecret<T: ?Sized = str> {
    // Declared first, so that it unlocks before the pages are unmapped.
    lock: io::Result<LockGuard>,
    pages: Allocation,
    len: usize,
    content: PhantomData<Box<T>>,
}

impl<T: ?Sized + AsRef<[u8]>> LockedSecret<T> {
    /// Copies `value` to new pages, and locks them if the system allows it.
    ///
    /// # Errors
    /// The pages could not be allocated.
    #[allow(unsafe_code, reason = "the pages come as a raw pointer")]
    pub fn new(value: &T) -> io::Result<Self> {
        let bytes = value.as_ref();
        let mut pages = region::alloc(bytes.len().max(1), Protection::READ_WRITE)
            .map_err(region::Error::into_io_error)?;
        let lock = exclude_from_dumps(&mut pages).and_then(|()| {
            region::lock(pages.as_ptr::<u8>(), pages.len()).map_err(region::Error::into_io_error)
        });
        // SAFETY: the pages are new, writable and at least `bytes.len()` long.
        unsafe { pages.as_mut_ptr::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(Self { lock, pages, len: bytes.len(), content: PhantomData })
    }

    /// Like [`new`](Self::new), but the pages must lock.
    ///
    /// # Errors
    /// The pages could not be allocated or locked, usually because of `RLIMIT_MEMLOCK`.
    pub fn new_strict(value: &T) -> io::Result<Self> {
        let secret = Self::new(value)?;
        secret.ensure_locked()?;
        Ok(secret)
    }
}

impl<T: ?Sized> LockedSecret<T> {
    /// Whether the pages are locked.
    pub fn is_locked(&self) -> bool {
        self.lock.is_ok()
    }

    /// [`is_locked`](Self::is_locked) in the form that `validate` takes.
    ///
    /// # Errors
    /// Why the pages are not locked.
    pub fn ensure_locked(&self) -> io::Result<()> {
        match &self.lock {
            Ok(_) => Ok(()),
            Err(cause) => {
                Err(io::Error::new(cause.kind(), format!("cannot lock the secret in memory: {cause}")))
            }
        }
    }

    #[allow(unsafe_code, reason = "the pages come as a raw pointer")]
    fn bytes(&self) -> &[u8] {
        // SAFETY: `new` wrote `len` bytes, and the pages stay mapped and unchanged until the drop.
        unsafe { std::slice::from_raw_parts(self.pages.as_ptr(), self.len) }
    }
}

impl LockedSecret<str> {
    /// Reads the secret.
    pub fn expose(&self) -> &str {
        // `new` copied a whole `str`.
        std::str::from_utf8(self.bytes()).unwrap_or_default()
    }
}

impl LockedSecret<[u8]> {
    /// Reads the secret.
    pub fn expose(&self) -> &[u8] {
        self.bytes()
    }
}

impl<T: ?Sized> Drop for LockedSecret<T> {
    #[allow(unsafe_code, reason = "the pages come as a raw pointer")]
    fn drop(&mut self) {
        // SAFETY: as in `bytes`, and `&mut self` rules out any other borrow.
        zeroize::zeroize_bytes(unsafe { std::slice::from_raw_parts_mut(self.pages.as_mut_ptr(), self.len) });
    }
}

impl<T: ?Sized> fmt::Debug for LockedSecret<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(REDACTED)
    }
}

impl<T: ?Sized> PartialEq for LockedSecret<T> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes().ct_eq(other.bytes()).into()
    }
}

impl<T: ?Sized> Eq for LockedSecret<T> {}

#[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd"))]
#[allow(unsafe_code, reason = "region does not wrap madvise")]
fn exclude_from_dumps(pages: &mut Allocation) -> io::Result<()> {
    #[cfg(not(target_os = "freebsd"))]
    use libc::MADV_DONTDUMP as NO_DUMP;
    #[cfg(target_os = "freebsd")]
    use libc::MADV_NOCORE as NO_DUMP;
    // SAFETY: the range is one whole mapping that we own, and this advice leaves its contents alone.
    match unsafe { libc::madvise(pages.as_mut_ptr(), pages.len(), NO_DUMP) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "freebsd")))]
fn exclude_from_dumps(_: &mut Allocation) -> io::Result<()> {
    Ok(())
}

#[allow(unsafe_code, reason = "`Allocation` holds a raw pointer")]
// SAFETY: the pages have one owner, and any thread may unmap them.
unsafe impl<T: ?Sized> Send for LockedSecret<T> {}

#[allow(unsafe_code, reason = "`Allocation` holds a raw pointer")]
// SAFETY: nothing writes to the pages through `&self`.
unsafe impl<T: ?Sized> Sync for LockedSecret<T> {}
