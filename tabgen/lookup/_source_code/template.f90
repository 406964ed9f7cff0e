! $title
!
! Use: compile this file with your own. It is Fortran 2008, and its functions are elemental.
!
!     use tabgen_lookup
!     print *, tabgen_$first(2.5d0)                         the argument is L in radians
!     print *, tabgen_${first}_l_over_lambda([0.5d0, 4.37d0])   the argument is l/lambda
!
! $self_test
!
! $accuracy
!
! $licence
module tabgen_lookup
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  private
  ! for each function
  public :: tabgen_$name, tabgen_${name}_l_over_lambda
  ! end for
  public :: tabgen_self_test

  integer, parameter :: dp = real64
  real(dp), parameter :: pi = 3.141592653589793_dp, ln2 = 0.6931471805599453_dp
  real(dp), parameter :: euler = 0.5772156649015329_dp
  complex(dp), parameter :: j = (0.0_dp, 1.0_dp)

  integer, parameter :: short_terms = $short_terms, tile_terms = $tile_terms
  integer, parameter :: first_tile = $first_tile, last_tile = $last_tile
  integer, parameter :: tiles_per_pole = $tiles_per_pole, pole_count = $pole_count
  integer, parameter :: case_count = $case_count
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
    real(dp) :: pole_high(pole_count), pole_low(pole_count)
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
  real(dp) :: ${name}_cases(4, case_count, 0:1)
  data ${name}_cases / &
    $cases /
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
  integer function tabgen_self_test() result(wrong)
    ! So that the compiler cannot work the cases out beforehand, in its own arithmetic.
    real(dp), volatile :: x(case_count)

    wrong = 0
    ! for each function
    x = ${name}_cases(1, :, 0)
    wrong = wrong + count_wrong(tabgen_$name(x), ${name}_cases(:, :, 0))
    x = ${name}_cases(1, :, 1)
    wrong = wrong + count_wrong(tabgen_${name}_l_over_lambda(x), ${name}_cases(:, :, 1))
    ! end for
  end function

  ! A case is an argument, both parts of the true value, and the relative error allowed. That is 0
  ! where the result must be NaN.
  pure integer function count_wrong(values, cases)
    complex(dp), intent(in) :: values(case_count)
    real(dp), intent(in) :: cases(4, case_count)
    real(dp) :: parts(2)
    logical :: is_right
    integer :: i

    count_wrong = 0
    do i = 1, case_count
      parts = [real(values(i)), aimag(values(i))]
      if (cases(4, i) > 0) then
        is_right = .not. any(is_nan(parts))
        parts = parts - cases(2:3, i)
        if (is_right) is_right = hypot(parts(1), parts(2)) <= cases(4, i) * hypot(cases(2, i), cases(3, i))
      else
        is_right = all(is_nan(parts))
      end if
      if (.not. is_right) count_wrong = count_wrong + 1
    end do
  end function

  pure complex(dp) function look_up(formula, powers, series, tiles, unit, x)
    integer, intent(in) :: formula, powers(2)
    real(dp), intent(in) :: series(2, short_terms, 0:1)
    real(dp), intent(in) :: tiles(2, 0:tile_terms - 1, first_tile:last_tile), x
    type(unit_scale), intent(in) :: unit

    if (is_nan(x)) then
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

  ! A compiler may be told that there is no NaN, so these two deal in bits.
  elemental logical function is_nan(x)
    real(dp), intent(in) :: x
    is_nan = ibclr(transfer(x, 0_int64), 63) > ishft(2047_int64, 52)
  end function

  pure complex(dp) function not_a_number()
    real(dp) :: nan
    nan = transfer(ishft(4095_int64, 51), nan)
    not_a_number = cmplx(nan, nan, dp)
  end function

  ! Give a - b, which must be above -4. Some compilers ignore parentheses, and would then lose a
  ! small term that follows. The maximum changes nothing, but no sum can be reordered across it.
  pure real(dp) function difference(a, b)
    real(dp), intent(in) :: a, b
    difference = max(a - b, -4.0_dp)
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
    from_centre = difference(x, tile * unit%width_high) - tile * unit%width_low
    from_centre = from_centre * unit%radians_per_unit
    parts = tiles(:, tile_terms - 1, tile)
    do power = tile_terms - 2, 0, -1
      parts = parts * from_centre + tiles(:, power, tile)
    end do
    from_tiles = cmplx(parts(1), parts(2), dp)
    if (formula == is_M) return

    pole = tile / tiles_per_pole + 1
    w = difference(x, unit%pole_high(pole)) - unit%pole_low(pole)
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
      turns = difference(x, anint(x))
      s = sin(2 * pi * turns)
      c = sin(2 * pi * difference(0.25_dp, abs(turns)))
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
