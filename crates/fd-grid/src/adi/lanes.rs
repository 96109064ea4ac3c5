//! Four numbers at a time, on AVX2 where the processor has it.
//!
//! No operation is fused, so every instruction set gives the same bits.

use std::{
    array::from_fn,
    ops::{Add, Div, Mul, Sub},
};

/// Four numbers in memory.
pub(super) type Quad = [f64; 4];

/// Numbers that start on a cache line, so that no quad straddles two.
pub(super) type Buffer = aligned_vec::AVec<f64>;

pub(super) fn zeros(length: usize) -> Buffer {
    Buffer::from_iter(0, std::iter::repeat_n(0.0, length))
}

/// An instruction set.
pub(super) trait Lanes: Copy {
    fn add(self, a: Quad, b: Quad) -> Quad;
    fn sub(self, a: Quad, b: Quad) -> Quad;
    fn mul(self, a: Quad, b: Quad) -> Quad;
    fn div(self, a: Quad, b: Quad) -> Quad;
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4];

    #[inline(always)]
    fn load(self, quad: Quad) -> Vector<Self> {
        Vector(quad, self)
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Vector<Self> {
        Vector([value; 4], self)
    }
}

/// Four numbers with the arithmetic of an instruction set.
#[derive(Clone, Copy)]
pub(super) struct Vector<L>(pub(super) Quad, L);

/// Plain arrays, which the compiler maps to the target's baseline instructions.
#[derive(Clone, Copy)]
pub(super) struct Portable;

macro_rules! arithmetic {
    ($($operation:ident $method:ident $intrinsic:ident),*) => {
        $(impl<L: Lanes> $operation for Vector<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.1.$method(self.0, other.0), self.1)
            }
        })*

        impl Lanes for Portable {
            $(#[inline(always)]
            fn $method(self, a: Quad, b: Quad) -> Quad {
                [a[0].$method(b[0]), a[1].$method(b[1]), a[2].$method(b[2]), a[3].$method(b[3])]
            })*

            #[inline(always)]
            fn transpose(self, rows: [Quad; 4]) -> [Quad; 4] {
                from_fn(|column| from_fn(|row| rows[row][column]))
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl Lanes for pulp::x86::V3 {
            $(#[inline(always)]
            fn $method(self, a: Quad, b: Quad) -> Quad {
                pulp::cast(self.avx.$intrinsic(pulp::cast(a), pulp::cast(b)))
            })*

            #[inline(always)]
            fn transpose(self, rows: [Quad; 4]) -> [Quad; 4] {
                let (avx, [a, b, c, d]): (_, [std::arch::x86_64::__m256d; 4]) = (self.avx, pulp::cast(rows));
                let even = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d));
                let odd = (avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d));
                pulp::cast([
                    avx._mm256_permute2f128_pd::<0x20>(even.0, even.1),
                    avx._mm256_permute2f128_pd::<0x20>(odd.0, odd.1),
                    avx._mm256_permute2f128_pd::<0x31>(even.0, even.1),
                    avx._mm256_permute2f128_pd::<0x31>(odd.0, odd.1),
                ])
            }
        }
    };
}

arithmetic!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

/// Work that can run on any instruction set. `run` must be inlined, with all that it calls.
pub(super) trait Kernel {
    fn run<L: Lanes>(self, lanes: L);
}

/// Runs a kernel on the best instruction set of this processor.
pub(super) fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if let Some(lanes) = pulp::x86::V3::try_new() {
        struct Call<K>(K, pulp::x86::V3);
        impl<K: Kernel> pulp::NullaryFnOnce for Call<K> {
            type Output = ();
            #[inline(always)]
            fn call(self) {
                self.0.run(self.1);
            }
        }
        return lanes.vectorize(Call(kernel, lanes));
    }
    kernel.run(Portable);
}
