! $title
!
! Use: compile this file with your own. It is Fortran 2008, and its functions are elemental.
!
!     use tabgen_lookup
!     print *, tabgen_$first(2.5d0)                         the argument is L in radians
!     print *, tabgen_${first}_l_over_lambda([0.5d0, 4.37d0])   the argument is l/lambda
!
! $accuracy
!
! $licence
module tabgen_lookup
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan, ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: compiler_options, real64
  implicit none
  private
  ! for each function
  public :: tabgen_$name, tabgen_${name}_l_over_lambda
  ! end for

  ! These options cost the lookup its accuracy and its NaN, so they stop the compiler here.
  logical, parameter :: is_fast_math = index(compiler_options(), '-Ofast') &
    + index(compiler_options(), '-ffast-math') + index(compiler_options(), '-funsafe-math') > 0
  integer, parameter :: compile_without_fast_math = 1 / merge(0, 1, is_fast_math)
  integer, parameter :: dp = real64 * compile_without_fast_math

  real(dp), parameter :: pi = 3.141592653589793_dp, ln2 = 0.6931471805599453_dp
  real(dp), parameter :: euler = 0.5772156649015329_dp
  complex(dp), parameter :: j = (0.0_dp, 1.0_dp)

  integer, parameter :: short_terms = $short_terms, tile_terms = $tile_terms
  integer, parameter :: first_tile = $first_tile, last_tile = $last_tile
  integer, parameter :: tiles_per_pole = $tiles_per_pole, pole_count = $pole_count
  integer, parameter :: is_M = 1, is_G0 = 2, is_G1 = 3, is_G2 = 4, is_Q = 5

  ! The constants for one unit of the argument.
  type :: unit_scale
    integer :: in_wavelengths
    real(dp) :: short_end, tiles_end, tiles_per_unit
    ! A tile's width. Multiples of the first part are exact.
    real(dp) :: width_high, width_low
    real(dp) :: radians_per_unit
    ! Over the squared distance to a pole, this is 1/w^2 with w in radians.
    real(dp) :: pole_weight
    real(dp) :: pole_high(0:pole_count - 1), pole_low(0:pole_count - 1)
  end type

  ! ---- The coefficients. The functions follow them, after `contains`. ----

  ! for each unit
  type(unit_scale), parameter :: $unit = unit_scale($in_wavelengths, &
    $constants, &
    [$pole_high], &
    [$pole_low])
  ! end for

  ! Nothing writes to these arrays. They are too long to be parameters.
  ! for each function
  real(dp) :: ${name}_series(2, short_terms, 0:1)
  real(dp) :: ${name}_tiles(2, 0:tile_terms - 1, first_tile:last_tile)
  data ${name}_series / &
    $series /
  $tiles
  ! end for

contains

  ! for each function
  elemental complex(dp) function tabgen_$name(L)
    real(dp), intent(in) :: L
    tabgen_$name = look_up(is_$NAME, [$re_power, $im_power], ${name}_series, ${name}_tiles, radians, L)
  end function

  elemental complex(dp) function tabgen_${name}_l_over_lambda(l_over_lambda)
    real(dp), intent(in) :: l_over_lambda
    tabgen_${name}_l_over_lambda = &
      look_up(is_$NAME, [$re_power, $im_power], ${name}_series, ${name}_tiles, wavelengths, l_over_lambda)
  end function

  ! end for
  pure complex(dp) function look_up(formula, powers, series, tiles, unit, x)
    integer, intent(in) :: formula, powers(2)
    real(dp), intent(in) :: series(2, short_terms, 0:1)
    real(dp), intent(in) :: tiles(2, 0:tile_terms - 1, first_tile:last_tile), x
    type(unit_scale), intent(in) :: unit

    if (ieee_is_nan(x)) then
      look_up = not_a_number()
    else if (x < 0 .or. x > $largest) then
      look_up = not_a_number()
    else if (x <= unit%short_end) then
      look_up = from_series(series(:, :, unit%in_wavelengths), powers, x)
    else if (x <= unit%tiles_end) then
      look_up = from_tiles(formula, tiles, unit, x)
    else
      look_up = from_formulas(formula, unit, x)
    end if
  end function

  pure complex(dp) function not_a_number()
    not_a_number = cmplx(ieee_value(pi, ieee_quiet_nan), ieee_value(pi, ieee_quiet_nan), dp)
  end function

  ! Give pole_free * weight / w^2, or NaN on the pole.
  pure complex(dp) function with_pole(pole_free, weight, w)
    complex(dp), intent(in) :: pole_free
    real(dp), intent(in) :: weight, w

    if (abs(w) > 0) then
      with_pole = pole_free * (weight / (w * w))
    else
      with_pole = not_a_number()
    end if
  end function

  ! Short antennas: each part is its leading power times a polynomial in x^2.
  pure complex(dp) function from_series(series, powers, x)
    real(dp), intent(in) :: series(2, short_terms), x
    integer, intent(in) :: powers(2)
    real(dp) :: parts(2)
    integer :: term, factor

    parts = series(:, 1)
    do term = 2, short_terms
      parts = parts * (x * x) + series(:, term)
    end do
    ! One factor at a time, so that nothing underflows before the result does.
    do factor = 1, maxval(powers)
      where (factor <= powers) parts = parts * x
    end do
    from_series = cmplx(parts(1), parts(2), dp)
  end function

  ! A tile's polynomial gives M, or w^2 times the function at the distance w from a pole.
  pure complex(dp) function from_tiles(formula, tiles, unit, x)
    integer, intent(in) :: formula
    real(dp), intent(in) :: tiles(2, 0:tile_terms - 1, first_tile:last_tile), x
    type(unit_scale), intent(in) :: unit
    real(dp) :: from_centre, parts(2), w
    integer :: tile, power, pole

    tile = int(x * unit%tiles_per_unit + 0.5_dp)
    from_centre = ((x - tile * unit%width_high) - tile * unit%width_low) * unit%radians_per_unit
    parts = tiles(:, tile_terms - 1, tile)
    do power = tile_terms - 2, 0, -1
      parts = parts * from_centre + tiles(:, power, tile)
    end do
    from_tiles = cmplx(parts(1), parts(2), dp)
    if (formula == is_M) return

    pole = tile / tiles_per_pole
    w = (x - unit%pole_high(pole)) - unit%pole_low(pole)
    from_tiles = with_pole(from_tiles, unit%pole_weight, w)
  end function

  ! M(x/2) by (8), given ln x, sin x and cos x. From x = 22 pi up, nine terms leave 1e-19.
  pure complex(dp) function far_m(x, log_x, s, c)
    real(dp), intent(in) :: x, log_x, s, c
    real(dp) :: square, f, g
    integer :: k

    square = 1 / (x * x)
    f = 1
    g = 1
    do k = 8, 1, -1
      f = 1 - (2 * k) * (2 * k - 1) * square * f
      g = 1 - (2 * k + 1) * (2 * k) * square * g
    end do
    f = f / x
    g = g * square
    far_m = cmplx(((f * s - g * c) - (log_x + euler)) / 2, (f * c + g * s) / 2 - pi / 4, dp)
  end function

  ! Long antennas: the formulas, with the asymptotic series of Si and Ci.
  pure complex(dp) function from_formulas(formula, unit, x)
    integer, intent(in) :: formula
    type(unit_scale), intent(in) :: unit
    real(dp), intent(in) :: x
    real(dp) :: L, turns, s, c, s2, c2, p
    complex(dp) :: m_half, m_once, m_twice, e, g0, A, B, pole_free

    L = x * unit%radians_per_unit
    if (unit%in_wavelengths == 1) then
      ! The cosine stays accurate beside a pole, and is 0 on it.
      turns = x - anint(x)
      s = sin(2 * pi * turns)
      c = sin(2 * pi * (0.25_dp - abs(turns)))
    else
      s = sin(x)
      c = cos(x)
    end if
    s2 = 2 * s * c
    c2 = (c - s) * (c + s)
    m_half = far_m(L, log(L), s, c)
    m_once = far_m(2 * L, log(L) + ln2, s2, c2)
    m_twice = far_m(4 * L, log(L) + 2 * ln2, 2 * s2 * c2, (c2 - s2) * (c2 + s2))

    ! Each function is formed times cos^2 L, which removes its poles.
    e = cmplx(c, -s, dp)
    g0 = (4 * (m_half * c - m_once) + m_twice) * c + j * s * m_twice  ! (6)
    select case (formula)
    case (is_M)
      from_formulas = m_once
      return
    case (is_G0)
      pole_free = g0
    case (is_G1)
      p = L - s
      A = 4 * p * m_half - 2 * j * (e - 1) + 2 * j * m_once
      B = -j * (1 - e)**2 + 4 * L * (m_once - m_half) - 2 * s * m_once + 2 * p * ln2 &
        + j * (m_twice - 2 * m_once) * conjg(e)
      pole_free = p * g0 + (B - A * c) * c
    case (is_G2)
      A = 4 * L * L * m_half - 2 * ((1 + j * L) * e - 1)
      B = 1 - 2 * j * L - e * e
      pole_free = (L * L - 2) * g0 + (B - A * c) * c
    case (is_Q)
      pole_free = (4 * m_once - 2 * (m_twice + ln2)) * (s * c) &
        + j * ((m_twice - 4 * m_once) * (c * c) - m_twice * (s * s))  ! (7), corrected
    case default
      pole_free = not_a_number()
    end select
    from_formulas = with_pole(pole_free, 1.0_dp, c)
  end function
end module
