//! The choice of instruction set, made at run time so that a plain build is the fast one.
//!
//! Hot code is written once and marked `#[inline(always)]`. [`Cpu::run`] makes the compiler build
//! it twice, for any processor and for one with POPCNT, BMI and AVX2.

use std::fmt;

/// The code path to take. Only [`Cpu::detect`] can choose a vector path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cpu {
    /// Whether the processor has POPCNT, BMI and AVX2.
    vector: bool,
    /// Whether the processor has AVX-512 too, with byte shuffles and population counts.
    wide: bool,
}

/// A value that is aligned as a line of the processor's cache is.
#[repr(align(64))]
pub(crate) struct CacheLine(#[expect(dead_code)] u8);

impl Cpu {
    pub const PORTABLE: Self = Self { vector: false, wide: false };

    /// The best path for this processor. Setting `CHESSBYTE_PORTABLE` rules out all vectors, and
    /// `CHESSBYTE_NO_AVX512` the widest.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            static BEST: std::sync::LazyLock<Cpu> = std::sync::LazyLock::new(|| {
                let vector = std::env::var_os("CHESSBYTE_PORTABLE").is_none()
                    && is_x86_feature_detected!("popcnt")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("avx2");
                let wide = vector
                    && std::env::var_os("CHESSBYTE_NO_AVX512").is_none()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vpopcntdq");
                Cpu { vector, wide }
            });
            if BEST.vector {
                return *BEST;
            }
        }
        Self::PORTABLE
    }

    pub const fn has_vectors(self) -> bool {
        self.vector
    }

    /// The portable, AVX2 and AVX-512 paths. The best that the processor has stands in for any it lacks.
    #[cfg(test)]
    pub fn all() -> [Self; 3] {
        [Self::PORTABLE, Self { wide: false, ..Self::detect() }, Self::detect()]
    }

    /// As [`Self::run`], with a third build for work that can fill vectors of eight words.
    #[inline(always)]
    pub fn run_wide<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.wide {
            #[target_feature(
                enable = "popcnt,lzcnt,bmi1,bmi2,avx2,avx512f,avx512bw,avx512vpopcntdq"
            )]
            #[inline(never)]
            fn wide<T>(work: impl FnOnce() -> T) -> T {
                // This aligns the stack frame, so that no spilled vector straddles two cache lines.
                std::hint::black_box(&mut CacheLine(0));
                work()
            }
            // SAFETY: `detect` sets `wide` only after finding each of these features.
            #[expect(unsafe_code)]
            return unsafe { wide(work) };
        }
        self.run(work)
    }

    /// Calls `work`, which must be `#[inline(always)]` to be built for the chosen path.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.vector {
            #[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
            #[inline(never)]
            fn vector<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `detect` sets `vector` only after finding each of these features.
            #[expect(unsafe_code)]
            return unsafe { vector(work) };
        }
        #[inline(never)]
        fn portable<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        portable(work)
    }

    /// Asks for large pages under memory that will be read at random, where the system has them.
    pub fn prefer_huge_pages<T>(memory: &mut [T]) {
        #[cfg(target_os = "linux")]
        {
            const HUGE_PAGE: usize = 2 << 20;
            let start = memory.as_mut_ptr().cast::<u8>();
            let skipped = start.align_offset(HUGE_PAGE);
            let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies within `memory`, and this advice leaves its contents alone.
            #[expect(unsafe_code)]
            unsafe {
                libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE);
            }
        }
        #[cfg(not(target_os = "linux"))]
        let _ = memory;
    }

    /// Asks the processor to fetch memory that will be read soon.
    #[inline(always)]
    pub fn prefetch<T>(value: &T) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing a program can see.
        #[expect(unsafe_code)]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = value;
    }
}

impl fmt::Display for Cpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.vector { "avx2" } else { "portable" })
    }
}
