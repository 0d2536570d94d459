//! The bytes of a file, and what they are known by.

use rayon::prelude::*;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;
use twox_hash::XxHash3_128;

/// One core reads a piece, and one stretch is hashed while the next is read.
const PIECE_BYTES: usize = 1 << 21;
const STRETCH_BYTES: usize = 16 * PIECE_BYTES;

/// Tells whether a file has changed, many times faster than its SHA-256 does.
pub type Checksum = u128;

pub struct Content {
    pub bytes: Vec<u8>,
    pub sha256: String,
    pub checksum: Checksum,
}

impl Content {
    /// Most of the work is getting fresh memory, which several cores do faster than one.
    pub fn of(path: &Path) -> io::Result<Self> {
        let (mut file, mut hasher) = (File::open(path)?, Sha256::new());
        let size = usize::try_from(file.metadata()?.len()).unwrap_or(0);
        let mut bytes: Vec<u8> = bytemuck::allocation::try_zeroed_vec(size).map_err(|()| io::ErrorKind::OutOfMemory)?;
        let mut unhashed: &[u8] = &[];
        for (number, stretch) in bytes.chunks_mut(STRETCH_BYTES).enumerate() {
            let read_piece = |(place, piece): (usize, &mut [u8])| {
                file.read_exact_at(piece, (number * STRETCH_BYTES + place * PIECE_BYTES) as u64)
            };
            let pieces = stretch.par_chunks_mut(PIECE_BYTES).enumerate();
            rayon::join(|| hasher.update(unhashed), || pieces.try_for_each(read_piece)).1?;
            unhashed = stretch;
        }
        let hashed = size - unhashed.len();
        // A pipe states no size, and cannot seek.
        if size > 0 {
            file.seek(SeekFrom::Start(size as u64))?;
        }
        file.read_to_end(&mut bytes)?;
        hasher.update(&bytes[hashed..]);
        let sha256 = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { checksum: XxHash3_128::oneshot(&bytes), sha256, bytes })
    }
}

/// Without keeping the bytes. `None` if the file cannot be read, or not twice.
pub fn checksum_of(path: &Path) -> Option<Checksum> {
    let mut file = path.is_file().then(|| File::open(path).ok())??;
    let (mut hasher, mut piece) = (XxHash3_128::new(), vec![0; PIECE_BYTES / 8]);
    loop {
        match file.read(&mut piece).ok()? {
            0 => return Some(hasher.finish_128()),
            length => hasher.write(&piece[..length]),
        }
    }
}
