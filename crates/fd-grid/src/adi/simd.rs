//! Four numbers at a time, on AVX2 where the processor has it.
//!
//! AVX2 and 64-bit ARM fuse a multiplication with an addition, and give the same bits. Other processors may lack that
//! instruction, and imitating it would be far too slow, so their results differ by rounding.

use std::{
    array::from_fn,
    ops::{Add, Div, Mul, Sub},
};

/// The numbers in one vector: what an AVX2 register holds.
pub(super) const LANES: usize = 4;

/// One vector's numbers in memory.
pub(super) type Quad = [f64; LANES];

/// Numbers that start on a cache line, so that no quad straddles two.
pub(super) type Buffer = aligned_vec::AVec<f64>;

pub(super) fn zeros(length: usize) -> Buffer {
    let mut buffer = Buffer::with_capacity(0, length);
    buffer.resize(length, 0.0);
    buffer
}

/// An instruction set. The vectors of `pulp` change their width with the processor, and the transposition needs four.
pub(super) trait Simd: Copy {
    fn add(self, a: Quad, b: Quad) -> Quad;
    fn sub(self, a: Quad, b: Quad) -> Quad;
    fn mul(self, a: Quad, b: Quad) -> Quad;
    fn div(self, a: Quad, b: Quad) -> Quad;
    fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad;
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4];

    #[inline(always)]
    fn load(self, quad: Quad) -> Vector<Self> {
        Vector { quad, simd: self }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Vector<Self> {
        self.load([value; LANES])
    }
}

/// Four numbers with the arithmetic of an instruction set.
#[derive(Clone, Copy)]
pub(super) struct Vector<S> {
    pub(super) quad: Quad,
    simd: S,
}

impl<S: Simd> Vector<S> {
    /// This plus the product of `a` and `b`.
    #[inline(always)]
    pub(super) fn plus(self, a: Self, b: Self) -> Self {
        self.simd.load(self.simd.mul_add(a.quad, b.quad, self.quad))
    }
}

/// Plain arrays, which the compiler maps to the target's baseline instructions.
#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Gives [`Vector`] the operators of its instruction set.
macro_rules! operators {
    ($($operator:ident :: $method:ident),*) => {$(
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.simd.load(self.simd.$method(self.quad, other.quad))
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

/// Defines each method as its scalar operator on every lane.
macro_rules! lane_by_lane {
    ($($method:ident),*) => {$(
        #[inline(always)]
        fn $method(self, a: Quad, b: Quad) -> Quad {
            [a[0].$method(b[0]), a[1].$method(b[1]), a[2].$method(b[2]), a[3].$method(b[3])]
        }
    )*};
}

impl Simd for Portable {
    lane_by_lane!(add, sub, mul, div);

    #[inline(always)]
    fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
        if cfg!(target_arch = "aarch64") {
            from_fn(|lane| a[lane].mul_add(b[lane], c[lane]))
        } else {
            self.add(self.mul(a, b), c)
        }
    }

    #[inline(always)]
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4] {
        from_fn(|column| from_fn(|row| rows[row][column]))
    }
}

/// Defines each method as one AVX instruction.
#[cfg(target_arch = "x86_64")]
macro_rules! by_instruction {
    ($($method:ident = $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $method(self, a: Quad, b: Quad) -> Quad {
            pulp::cast(self.avx.$intrinsic(pulp::cast(a), pulp::cast(b)))
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
impl Simd for pulp::x86::V3 {
    by_instruction!(
        add = _mm256_add_pd,
        sub = _mm256_sub_pd,
        mul = _mm256_mul_pd,
        div = _mm256_div_pd
    );

    #[inline(always)]
    fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
        pulp::cast(
            self.fma
                ._mm256_fmadd_pd(pulp::cast(a), pulp::cast(b), pulp::cast(c)),
        )
    }

    #[inline(always)]
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4] {
        // These selectors join the low halves of two registers, or their high halves.
        const LOW_HALVES: i32 = 0x20;
        const HIGH_HALVES: i32 = 0x31;

        let avx = self.avx;
        let [a, b, c, d]: [std::arch::x86_64::__m256d; 4] = pulp::cast(rows);
        let even_ab = avx._mm256_unpacklo_pd(a, b);
        let even_cd = avx._mm256_unpacklo_pd(c, d);
        let odd_ab = avx._mm256_unpackhi_pd(a, b);
        let odd_cd = avx._mm256_unpackhi_pd(c, d);
        pulp::cast([
            avx._mm256_permute2f128_pd::<LOW_HALVES>(even_ab, even_cd),
            avx._mm256_permute2f128_pd::<LOW_HALVES>(odd_ab, odd_cd),
            avx._mm256_permute2f128_pd::<HIGH_HALVES>(even_ab, even_cd),
            avx._mm256_permute2f128_pd::<HIGH_HALVES>(odd_ab, odd_cd),
        ])
    }
}

/// Work that can run on any instruction set. `run` must be inlined, with all that it calls.
pub(super) trait Kernel {
    fn run<S: Simd>(self, simd: S);
}

/// Runs a kernel on the best instruction set of this processor.
pub(super) fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(OnAvx2 { kernel, simd });
    }
    kernel.run(Portable);
}

/// A kernel in the form that `pulp` compiles with AVX2 enabled. A closure could not be forced inline.
#[cfg(target_arch = "x86_64")]
struct OnAvx2<K> {
    kernel: K,
    simd: pulp::x86::V3,
}

#[cfg(target_arch = "x86_64")]
impl<K: Kernel> pulp::NullaryFnOnce for OnAvx2<K> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        self.kernel.run(self.simd);
    }
}
