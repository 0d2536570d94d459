/// Owned bytes that are aligned to eight, as the stored forms need.
#[derive(Clone, Debug)]
pub struct AlignedBytes {
    words: Vec<u64>,
    length: usize,
}

impl AlignedBytes {
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.words)[..self.length]
    }

    pub fn zeroed(length: usize) -> Self {
        crate::host::expect_memory::<u8>(length);
        Self { words: vec![0; length.div_ceil(8)], length }
    }

    pub fn concatenate(sections: &[&[u8]]) -> Self {
        let mut bytes = Self::zeroed(sections.iter().map(|section| section.len()).sum());
        let mut rest = bytes.bytes_mut();
        for section in sections {
            rest.split_off_mut(..section.len()).unwrap_or_default().copy_from_slice(section);
        }
        bytes
    }
}

impl std::ops::Deref for AlignedBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }
}
