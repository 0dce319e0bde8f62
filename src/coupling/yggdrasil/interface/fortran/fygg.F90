! yggdrasil's interface for Fortran, on top of that for C. A false result means stop.
!
! A received value is converted to the type of the variable that takes it. Text may be followed by its length, as an
! integer(c_size_t), and columns are preceded by their count of rows.

#define EACH_NUMBER(X) X(real(8), 0) X(real(4), 1) X(integer(1), 3) X(integer(2), 4) X(integer(4), 5) X(integer(8), 6) X(complex(4), 11) X(complex(8), 12) X(ygguint1, 7) X(ygguint2, 8) X(ygguint4, 9) X(ygguint8, 10)
#define EACH_UNSIGNED(X) X(1) X(2) X(4) X(8)
#define EACH_KIND(X) X(real8, real(8), 0) X(real, real(4), 1) X(real4, real(4), 1) X(integer, integer(4), 5) X(integer2, integer(2), 4) X(integer4, integer(4), 5) X(integer8, integer(8), 6) X(c_long, integer(8), 6) X(complex, complex(4), 11) X(complex4, complex(4), 11) X(complex8, complex(8), 12) X(logical, logical, 13) X(logical4, logical, 13) X(unsigned1, integer(1), 7) X(unsigned2, integer(2), 8) X(unsigned4, integer(4), 9) X(unsigned8, integer(8), 10)
! This preprocessor has no ##, but drops an empty comment.
#define JOINED(A, B) A/**/B
#define SIZED(count) int(count, c_size_t)

module fygg
  use, intrinsic :: iso_c_binding
  implicit none
  private :: axes_of, c_text, opened, described, located, value_of, stored, field_of, sent, received, is_length

  integer, parameter :: YGG_MSG_MAX = 1048576, YGG_MSG_BUF = 2048
  real(8), parameter :: PI_8 = 4 * atan(1.0_8)
  real(4), parameter :: PI_4 = 4 * atan(1.0_4)
  integer, parameter, private :: LOGICAL_TYPE = 13, TEXT_TYPE = 14, GENERIC_TYPE = -1, TEXTS_TYPE = -2
  integer, parameter, private :: IS_LIST = 4, IS_MAP = 5, AS_ARRAY = 1, AS_GENERIC = 2, AS_TIMESYNC = 4

  type yggcomm
    type(c_ptr) :: comm = c_null_ptr
  end type
  type ygggeneric
    type(c_ptr) :: obj = c_null_ptr
  end type
  type, extends(ygggeneric) :: yggply
  end type
  type, extends(ygggeneric) :: yggobj
  end type
  type, extends(ygggeneric) :: yggmap
  end type
  type, extends(ygggeneric) :: yggarr
  end type
  type yggdtype
    type(c_ptr) :: own = c_null_ptr
  end type

#define DECLARE_UNSIGNED(BYTES) type JOINED(ygguint,BYTES); integer(BYTES) :: x; end type;
  EACH_UNSIGNED(DECLARE_UNSIGNED)

  ! Arrays that a receipt can allocate. It frees the earlier items, unless they are borrowed from a model's array.
#define DECLARE_1D(KIND, ITEM, CODE) type JOINED(KIND,_1d); ITEM, pointer :: x(:) => null(); logical, private :: is_borrowed = .false.; end type;
#define DECLARE_2D(KIND, ITEM, CODE) type JOINED(KIND,_2d); ITEM, pointer :: x(:, :) => null(); integer(c_size_t), pointer :: shape(:) => null(); end type;
#define DECLARE_ND(KIND, ITEM, CODE) type JOINED(KIND,_nd); ITEM, pointer :: x(:) => null(); integer(c_size_t), pointer :: shape(:) => null(); end type;
  EACH_KIND(DECLARE_1D)
  EACH_KIND(DECLARE_2D)
  EACH_KIND(DECLARE_ND)
  type yggchar_r
    character, pointer :: x(:) => null()
  end type
  type character_1d
    type(yggchar_r), pointer :: x(:) => null()
  end type

  ! An argument: where its items are, or else the holder that has them.
  type yggptr
    type(c_ptr) :: address = c_null_ptr
    integer :: dtype = 0
    integer(c_size_t) :: count = 1, width = 0
    logical :: is_array = .false.
    class(*), pointer :: holder => null()
    ! Only with several axes. As in yggdrasil, the items travel in the order that they have in memory.
    integer(c_size_t) :: ndim = 0, shape(7) = 0
  end type

  type, bind(c), private :: ygg_value
    integer(c_int) :: kind, dtype
    integer(c_size_t) :: count, width, ndim
    type(c_ptr) :: shape, data, units, form, names, keys, items
  end type

  interface yggarg
    module procedure yggarg_scalar, yggarg_array, yggarg_plane, yggarg_block
  end interface
  interface ygguint
    module procedure ygg_unsigned1, ygg_unsigned2, ygg_unsigned4, ygg_unsigned8
  end interface
  interface assignment(=)
    module procedure ygg_set_unsigned1, ygg_set_unsigned2, ygg_set_unsigned4, ygg_set_unsigned8
  end interface
  interface yggassign
#define BOTH_ASSIGNMENTS(KIND, ITEM, CODE) module procedure JOINED(ygg_from_,KIND), JOINED(ygg_to_,KIND);
    EACH_KIND(BOTH_ASSIGNMENTS)
    module procedure ygg_from_letters
  end interface
  interface ygggeneric
    module procedure ygg_as_generic
  end interface
  interface yggmap
    module procedure ygg_as_map
  end interface
  interface yggarr
    module procedure ygg_as_list
  end interface
  interface ygg_send_var
    module procedure ygg_send_one, ygg_send_many
  end interface
  interface ygg_recv_var
    module procedure ygg_recv_one, ygg_recv_many
  end interface
  interface ygg_recv_var_realloc
    module procedure ygg_recv_one, ygg_recv_many
  end interface
  interface ygg_rpc_call
    module procedure ygg_call_1_1, ygg_call_1_n, ygg_call_n_1, ygg_call_n_n
  end interface
  interface ygg_rpc_call_realloc
    module procedure ygg_call_1_1, ygg_call_1_n, ygg_call_n_1, ygg_call_n_n
  end interface
  interface ygg_send_nolimit
    module procedure ygg_send
  end interface
  interface ygg_recv_nolimit
    module procedure ygg_recv
  end interface
  interface generic_map_set
    module procedure ygg_set_scalar, ygg_set_array
  end interface
  interface generic_array_set
    module procedure ygg_place_scalar, ygg_place_array
  end interface
  interface generic_map_get
    module procedure ygg_map_real8, ygg_map_real4, ygg_map_integer, ygg_map_reals, ygg_map_generic
    module procedure ygg_map_long, ygg_map_logical, ygg_map_complex, ygg_map_singles, ygg_map_integers, ygg_map_text, ygg_map_map, ygg_map_list
#define MAP_SHAPED(KIND, ITEM, CODE) module procedure JOINED(ygg_map_nd_,KIND);
#define MAP_UNSIGNED(BYTES) module procedure JOINED(ygg_map_ygguint,BYTES), JOINED(ygg_map_uints,BYTES);
    EACH_KIND(MAP_SHAPED)
    EACH_UNSIGNED(MAP_UNSIGNED)
  end interface
  interface generic_array_get
    module procedure ygg_list_real8, ygg_list_real4, ygg_list_integer, ygg_list_reals, ygg_list_generic
    module procedure ygg_list_long, ygg_list_logical, ygg_list_complex, ygg_list_singles, ygg_list_integers, ygg_list_text, ygg_list_map, ygg_list_list
#define LIST_SHAPED(KIND, ITEM, CODE) module procedure JOINED(ygg_list_nd_,KIND);
#define LIST_UNSIGNED(BYTES) module procedure JOINED(ygg_list_ygguint,BYTES), JOINED(ygg_list_uints,BYTES);
    EACH_KIND(LIST_SHAPED)
    EACH_UNSIGNED(LIST_UNSIGNED)
  end interface

#include "ygg_c_functions.F90"

contains

  ! Formats are written with C's \t and \n, which Fortran leaves as they are.
  function c_text(text)
    character(*), intent(in), optional :: text
    character(:), allocatable :: c_text
    integer :: at
    c_text = c_null_char
    if (present(text)) c_text = trim(text) // c_null_char
    do at = len(c_text) - 2, 1, -1
      if (c_text(at:at + 1) == achar(92) // "t") c_text = c_text(:at - 1) // achar(9) // c_text(at + 2:)
      if (c_text(at:at + 1) == achar(92) // "n") c_text = c_text(:at - 1) // achar(10) // c_text(at + 2:)
    end do
  end function

#include "ygg_channels.F90"
#include "ygg_dtypes.F90"
#include "ygg_arguments.F90"
#include "ygg_assign.F90"
#include "ygg_messages.F90"
#include "ygg_functions.F90"
#include "ygg_generic.F90"
end module
