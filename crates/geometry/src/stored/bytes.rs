/// Owned bytes that are aligned to eight, as the stored forms need.
#[derive(Clone, Debug)]
pub struct AlignedBytes {
    words: Vec<u64>,
    length: usize,
}

impl AlignedBytes {
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.words)[..self.length]
    }

    pub fn concatenate(sections: &[&[u8]]) -> Self {
        let length = sections.iter().map(|section| section.len()).sum::<usize>();
        crate::host::expect_memory::<u8>(length);
        let mut words = vec![0; length.div_ceil(8)];
        let mut rest: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
        sections
            .iter()
            .for_each(|section| rest.split_off_mut(..section.len()).unwrap_or_default().copy_from_slice(section));
        Self { words, length }
    }
}

impl std::ops::Deref for AlignedBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }
}
