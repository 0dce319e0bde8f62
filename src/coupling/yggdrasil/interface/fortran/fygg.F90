! yggdrasil's interface for Fortran, on top of that for C. A false result means stop.
!
! A received value is converted to the type of the variable that takes it. Text may be followed by its length, as an
! integer(c_size_t), and columns are preceded by their count of rows.

#define EACH_NUMBER(X) X(real(8), 0) X(real(4), 1) X(integer(1), 3) X(integer(2), 4) X(integer(4), 5) X(integer(8), 6) X(complex(4), 11) X(complex(8), 12)
#define EACH_HOLDER(X) X(real8_1d, real(8), 0) X(real_1d, real(4), 1) X(real4_1d, real(4), 1) X(integer_1d, integer(4), 5) X(integer2_1d, integer(2), 4) X(complex4_1d, complex(4), 11) X(integer4_1d, integer(4), 5) X(integer8_1d, integer(8), 6) X(c_long_1d, integer(8), 6) X(complex_1d, complex(4), 11) X(complex8_1d, complex(8), 12) X(yggchar_r, character, 14)

module fygg
  use, intrinsic :: iso_c_binding
  implicit none
  private :: c_text, opened, described, located, value_of, stored, field_of, sent, received, is_length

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
  type yggdtype
    type(c_ptr) :: own = c_null_ptr
  end type

  ! Arrays that a receipt can allocate.
#define DECLARE_HOLDER(NAME, ITEM, CODE) type NAME; ITEM, pointer :: x(:) => null(); end type;
  EACH_HOLDER(DECLARE_HOLDER)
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
  end type

  type, bind(c), private :: ygg_value
    integer(c_int) :: kind, dtype
    integer(c_size_t) :: count, width, ndim
    type(c_ptr) :: shape, data, units, form, names, keys, items
  end type

  interface yggarg
    module procedure yggarg_scalar, yggarg_array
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
    module procedure ygg_map_long, ygg_map_logical, ygg_map_complex, ygg_map_singles, ygg_map_integers, ygg_map_text
  end interface
  interface generic_array_get
    module procedure ygg_list_real8, ygg_list_real4, ygg_list_integer, ygg_list_reals, ygg_list_generic
    module procedure ygg_list_long, ygg_list_logical, ygg_list_complex, ygg_list_singles, ygg_list_integers, ygg_list_text
  end interface

#define C_FUNCTION(RESULT, NAME, C_NAME, ARGS) RESULT function NAME ARGS bind(c, name=C_NAME); import
  interface
    C_FUNCTION(type(c_ptr), ygg_c_open, "ygg_open", (role, name, sends, receives, flags))
      character :: role(*), name(*), sends(*), receives(*); integer(c_int), value :: flags
    end function
    C_FUNCTION(type(c_ptr), ygg_c_open_typed, "ygg_open_typed", (role, name, sends, receives, open_ended))
      character :: role(*), name(*); type(c_ptr), value :: sends, receives; logical(c_bool), value :: open_ended
    end function
    C_FUNCTION(type(c_ptr), ygg_c_empty, "create_dtype_empty", (generic)); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_default, "create_dtype_default", (name, generic)); character :: name(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_schema, "create_dtype_from_schema", (json, generic)); character :: json(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_format, "create_dtype_format", (format, as_array, generic))
      character :: format(*); integer(c_int), value :: as_array; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_scalar_type, "create_dtype_scalar", (subtype, bytes, units, generic))
      character :: subtype(*), units(*); integer(c_size_t), value :: bytes; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_array_type, "create_dtype_1darray", (subtype, bytes, length, units, generic))
      character :: subtype(*), units(*); integer(c_size_t), value :: bytes, length; logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_list_type, "create_dtype_json_array", (count, items, generic))
      integer(c_size_t), value :: count; type(c_ptr) :: items(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_map_type, "create_dtype_json_object", (count, keys, items, generic))
      integer(c_size_t), value :: count; type(c_ptr) :: keys(*), items(*); logical(c_bool), value :: generic
    end function
    C_FUNCTION(type(c_ptr), ygg_c_kept, "strdup", (text)); character :: text(*)
    end function
    C_FUNCTION(integer(c_int), ygg_c_place, "generic_array_set_any", (list, at, item))
      type(c_ptr), value :: list, item; integer(c_size_t), value :: at
    end function
    C_FUNCTION(integer(c_int), ygg_c_shows, "ygg_shows_level", (level)); integer(c_int), value :: level
    end function
    C_FUNCTION(type(c_ptr), ygg_c_function, "ygg_open_function", (inputs, outputs)); character :: inputs(*), outputs(*)
    end function
    C_FUNCTION(integer(c_int), ygg_c_put, "ygg_put", (comm, item)); type(c_ptr), value :: comm, item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_take, "ygg_take", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(integer(c_int), ygg_c_end, "ygg_send_eof", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(integer(c_int), ygg_c_recv, "ygg_recv", (comm, text, room))
      type(c_ptr), value :: comm, text; integer(c_size_t), value :: room
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_fields, "ygg_count_fields", (comm)); type(c_ptr), value :: comm
    end function
    C_FUNCTION(type(c_ptr), ygg_c_new, "ygg_new", (kind)); integer(c_int), value :: kind
    end function
    C_FUNCTION(type(c_ptr), ygg_c_scalar, "ygg_scalar", (dtype, item))
      integer(c_int), value :: dtype; type(c_ptr), value :: item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_text, "ygg_text", (text, length))
      type(c_ptr), value :: text; integer(c_size_t), value :: length
    end function
    C_FUNCTION(type(c_ptr), ygg_c_array, "ygg_array", (dtype, items, count, width))
      integer(c_int), value :: dtype; type(c_ptr), value :: items; integer(c_size_t), value :: count, width
    end function
    C_FUNCTION(type(c_ptr), ygg_c_with_units, "ygg_with_units", (item, units))
      type(c_ptr), value :: item; character :: units(*)
    end function
    C_FUNCTION(type(c_ptr), ygg_c_clone, "ygg_clone", (item)); type(c_ptr), value :: item
    end function
    C_FUNCTION(type(c_ptr), ygg_c_item, "ygg_item", (list, at)); type(c_ptr), value :: list; integer(c_size_t), value :: at
    end function
    C_FUNCTION(type(c_ptr), ygg_c_get, "generic_map_get_any", (map, key)); type(c_ptr), value :: map; character :: key(*)
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_copy, "ygg_copy_out", (item, dtype, to, room))
      type(c_ptr), value :: item, to; integer(c_int), value :: dtype; integer(c_size_t), value :: room
    end function
    C_FUNCTION(integer(c_int), ygg_c_elements, "nelements_ply", (mesh, kind)); type(c_ptr), value :: mesh; character :: kind(*)
    end function
    C_FUNCTION(integer(c_size_t), ygg_c_length, "strlen", (text)); type(c_ptr), value :: text
    end function
    subroutine ygg_c_append(list, item) bind(c, name="ygg_append"); import; type(c_ptr), value :: list, item
    end subroutine
    subroutine ygg_c_set(map, key, item) bind(c, name="ygg_set"); import; type(c_ptr), value :: map, item; character :: key(*)
    end subroutine
    subroutine ygg_c_free(item) bind(c, name="ygg_release"); import; type(c_ptr), value :: item
    end subroutine
    subroutine ygg_c_display(item) bind(c, name="display_generic"); import; type(c_ptr), value :: item
    end subroutine
  end interface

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

  type(yggcomm) function opened(role, name, flags, sends, receives)
    character(*), intent(in) :: role, name
    integer, intent(in) :: flags
    character(*), intent(in), optional :: sends, receives
    opened = yggcomm(ygg_c_open(c_text(role), c_text(name), c_text(sends), c_text(receives), flags))
  end function

#define OPENER(NAME, ROLE, FLAGS) type(yggcomm) function NAME(channel, format); character(*), intent(in) :: channel; character(*), intent(in), optional :: format; NAME = opened(ROLE, channel, FLAGS, format, format); end function;
#define OPENERS(IN, OUT, FLAGS) OPENER(IN, "input", FLAGS) OPENER(OUT, "output", FLAGS)
  OPENERS(ygg_input, ygg_output, 0)
  OPENERS(ygg_input_fmt, ygg_output_fmt, 0)
  OPENERS(ygg_ascii_file_input, ygg_ascii_file_output, 0)
  OPENERS(ygg_ascii_table_input, ygg_ascii_table_output, 0)
  OPENERS(ygg_ascii_array_input, ygg_ascii_array_output, AS_ARRAY)
  OPENERS(ygg_generic_input, ygg_generic_output, AS_GENERIC)
  OPENERS(ygg_any_input, ygg_any_output, AS_GENERIC)
  OPENERS(ygg_json_object_input, ygg_json_object_output, AS_GENERIC)
  OPENERS(ygg_json_array_input, ygg_json_array_output, AS_GENERIC)
  OPENERS(ygg_ply_input, ygg_ply_output, AS_GENERIC)
  OPENERS(ygg_obj_input, ygg_obj_output, AS_GENERIC)

  type(yggcomm) function ygg_output_type(name, dtype)
    character(*), intent(in) :: name
    type(yggdtype), intent(in) :: dtype
    ygg_output_type%comm = ygg_c_open_typed(c_text("output"), c_text(name), dtype%own, c_null_ptr, .false._c_bool)
  end function

  type(yggcomm) function ygg_input_type(name, dtype)
    character(*), intent(in) :: name
    type(yggdtype), intent(in) :: dtype
    ygg_input_type%comm = ygg_c_open_typed(c_text("input"), c_text(name), c_null_ptr, dtype%own, .false._c_bool)
  end function

#define TYPED_RPC(NAME, ROLE, FIRST, SECOND) type(yggcomm) function NAME(channel, FIRST, SECOND); character(*), intent(in) :: channel; type(yggdtype), intent(in) :: FIRST, SECOND; NAME%comm = ygg_c_open_typed(c_text(ROLE), c_text(channel), outtype%own, intype%own, .true._c_bool); end function
  TYPED_RPC(ygg_rpc_client_type, "client", outtype, intype)
  TYPED_RPC(ygg_rpc_server_type, "server", intype, outtype)

  type(yggcomm) function ygg_rpc_client(name, outfmt, infmt)
    character(*), intent(in) :: name
    character(*), intent(in), optional :: outfmt, infmt
    ygg_rpc_client = opened("client", name, 0, outfmt, infmt)
  end function

  type(yggcomm) function ygg_rpc_server(name, infmt, outfmt)
    character(*), intent(in) :: name
    character(*), intent(in), optional :: infmt, outfmt
    ygg_rpc_server = opened("server", name, 0, outfmt, infmt)
  end function

  type(yggcomm) function ygg_timesync(name, units)
    character(*), intent(in) :: name, units
    ygg_timesync = opened("client", name, AS_TIMESYNC + AS_GENERIC, units)
  end function

  subroutine fsleep(seconds)
    integer, intent(in) :: seconds
    call sleep(seconds)
  end subroutine

  logical function ygg_init()
    ygg_init = .true.
  end function

#define LOGGER(NAME, LEVEL, LABEL) subroutine NAME(text); character(*), intent(in) :: text; if (ygg_c_shows(LEVEL) /= 0) print "(3A)", LABEL, ": ", trim(text); end subroutine
  LOGGER(ygglog_debug, 10, "DEBUG")
  LOGGER(ygglog_info, 20, "INFO")
  LOGGER(ygglog_error, 40, "ERROR")

#define DTYPE_MAKER(NAME, ARGS) type(yggdtype) function NAME ARGS result(made); logical, intent(in) :: use_generic
#define GENERIC logical(use_generic, c_bool)
#define SIZED(count) int(count, c_size_t)
  DTYPE_MAKER(create_dtype_empty, (use_generic)); made%own = ygg_c_empty(GENERIC)
  end function
  DTYPE_MAKER(create_dtype_any, (use_generic)); made%own = ygg_c_empty(GENERIC)
  end function
  DTYPE_MAKER(create_dtype_ply, (use_generic)); made%own = ygg_c_default(c_text("ply"), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_obj, (use_generic)); made%own = ygg_c_default(c_text("obj"), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_default, (name, use_generic)); character(*), intent(in) :: name
    made%own = ygg_c_default(c_text(name), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_from_schema, (json, use_generic)); character(*), intent(in) :: json
    made%own = ygg_c_schema(json // c_null_char, GENERIC)
  end function
  DTYPE_MAKER(create_dtype_format, (format, as_array, use_generic)); character(*), intent(in) :: format; integer, intent(in) :: as_array
    made%own = ygg_c_format(c_text(format), as_array, GENERIC)
  end function
  DTYPE_MAKER(create_dtype_scalar, (subtype, bytes, units, use_generic))
    character(*), intent(in) :: subtype, units; integer, intent(in) :: bytes
    made%own = ygg_c_scalar_type(c_text(subtype), SIZED(bytes), c_text(units), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_1darray, (subtype, bytes, length, units, use_generic))
    character(*), intent(in) :: subtype, units; integer, intent(in) :: bytes, length
    made%own = ygg_c_array_type(c_text(subtype), SIZED(bytes), SIZED(length), c_text(units), GENERIC)
  end function
  DTYPE_MAKER(create_dtype_json_array, (count, items, use_generic)); integer, intent(in) :: count; type(yggdtype), intent(in) :: items(:)
    made%own = ygg_c_list_type(SIZED(count), [items(:count)%own], GENERIC)
  end function
  DTYPE_MAKER(create_dtype_json_object, (count, keys, items, use_generic))
    integer, intent(in) :: count; character(*), intent(in) :: keys(:); type(yggdtype), intent(in) :: items(:)
    integer :: at
    made%own = ygg_c_map_type(SIZED(count), [(ygg_c_kept(c_text(keys(at))), at = 1, count)], [items(:count)%own], GENERIC)
  end function

#define SCALAR_CASE(ITEM, CODE) type is (ITEM); arg = yggptr(c_loc(x), CODE);
  type(yggptr) function yggarg_scalar(x) result(arg)
    class(*), target :: x
    select type (x)
    EACH_NUMBER(SCALAR_CASE)
    SCALAR_CASE(logical, LOGICAL_TYPE)
    type is (character(*)); arg = yggptr(c_loc(x), TEXT_TYPE, len(x, c_size_t))
    class default; arg%holder => x
    end select
  end function

#define ARRAY_CASE(ITEM, CODE) type is (ITEM); arg = yggptr(c_loc(x), CODE, size(x, kind=c_size_t), 0, .true.);
  type(yggptr) function yggarg_array(x) result(arg)
    class(*), target :: x(:)
    select type (x)
    EACH_NUMBER(ARRAY_CASE)
    type is (character(*)); arg = yggptr(c_loc(x), TEXT_TYPE, size(x, kind=c_size_t), len(x, c_size_t), len(x) > 1)
    class default; error stop "yggarg takes arrays of numbers and of text"
    end select
  end function

  ! With a holder's items in its place. Given a count, the holder first gets that many.
#define HOLDER_CASE(NAME, ITEM, CODE) type is (NAME); if (present(count) .and. associated(holder%x)) deallocate(holder%x); if (present(count)) allocate(holder%x(count)); located = yggptr(c_null_ptr, CODE, 0, 0, CODE /= TEXT_TYPE); if (associated(holder%x)) located = yggptr(c_loc(holder%x), CODE, size(holder%x, kind=c_size_t), 0, CODE /= TEXT_TYPE);
  type(yggptr) function located(arg, count)
    type(yggptr), intent(in) :: arg
    integer(c_size_t), intent(in), optional :: count
    located = arg
    if (.not. associated(arg%holder)) return
    select type (holder => arg%holder)
    EACH_HOLDER(HOLDER_CASE)
    type is (character_1d); located%dtype = TEXTS_TYPE; located%is_array = .true.
    class is (ygggeneric); located%dtype = GENERIC_TYPE
    class default; error stop "yggarg was given a type that cannot be sent or received"
    end select
  end function

  function described(item)
    type(c_ptr), intent(in) :: item
    type(ygg_value), pointer :: described
    call c_f_pointer(item, described)
  end function

  ! Text without a length loses the blanks that Fortran pads it with.
  type(c_ptr) function value_of(given, count)
    type(yggptr), intent(in) :: given
    integer(c_size_t), intent(in), optional :: count
    type(yggptr) :: arg
    character, pointer :: letters(:)
    character, allocatable, target :: padded(:, :)
    integer(c_size_t) :: at
    arg = located(given)
    if (present(count)) arg%count = count
    if (arg%dtype < 0) then
      select type (holder => arg%holder)
      class is (ygggeneric); value_of = ygg_c_clone(holder%obj)
      type is (character_1d)
        allocate(padded(max(1, maxval([(size(holder%x(at)%x), at = 1, size(holder%x))])), size(holder%x)), source=c_null_char)
        do at = 1, size(holder%x)
          padded(:size(holder%x(at)%x), at) = holder%x(at)%x
        end do
        if (.not. present(count)) arg%count = size(holder%x)
        value_of = ygg_c_array(TEXT_TYPE, c_loc(padded), arg%count, size(padded, 1, c_size_t))
      end select
    else if (arg%is_array) then
      value_of = ygg_c_array(arg%dtype, arg%address, arg%count, arg%width)
    else if (arg%dtype == TEXT_TYPE) then
      call c_f_pointer(arg%address, letters, [arg%count])
      if (.not. (present(count) .or. associated(given%holder))) arg%count = findloc(letters /= " ", .true., 1, back=.true.)
      value_of = ygg_c_text(arg%address, arg%count)
    else
      value_of = ygg_c_scalar(arg%dtype, arg%address)
    end if
  end function

  ! Whether the item fitted.
  logical function stored(item, given)
    type(c_ptr), intent(in) :: item
    type(yggptr), intent(in) :: given
    type(ygg_value), pointer :: found
    type(yggptr) :: arg
    character, pointer :: letters(:), rows(:, :), source(:, :)
    integer(c_size_t) :: at, room
    integer, pointer :: truth
    found => described(item)
    arg = located(given, found%count)
    stored = .true.
    if (arg%dtype == GENERIC_TYPE) then
      select type (holder => arg%holder)
      class is (ygggeneric); call ygg_c_free(holder%obj); holder%obj = ygg_c_clone(item)
      end select
    else if (arg%dtype == TEXTS_TYPE .or. arg%dtype == TEXT_TYPE .and. arg%is_array) then
      room = ygg_c_copy(item, TEXT_TYPE, c_null_ptr, 0_c_size_t)
      call c_f_pointer(found%data, source, [found%width, found%count])
      where (source == c_null_char) source = " "
      if (arg%dtype == TEXT_TYPE) then
        call c_f_pointer(arg%address, rows, [arg%width, arg%count])
        stored = found%count <= arg%count .and. found%width <= arg%width
        if (stored) rows = " "
        if (stored) rows(:found%width, :found%count) = source
      else
        select type (holder => arg%holder)
        type is (character_1d)
          allocate(holder%x(found%count))
          do at = 1, found%count
            allocate(holder%x(at)%x, source=source(:findloc(source(:, at) /= " ", .true., 1, back=.true.), at))
          end do
        end select
      end if
    else
      if (arg%dtype == TEXT_TYPE) call c_f_pointer(arg%address, letters, [arg%count])
      if (arg%dtype == TEXT_TYPE) letters = " "
      if (arg%dtype == LOGICAL_TYPE) call c_f_pointer(arg%address, truth)
      if (arg%dtype == LOGICAL_TYPE) truth = 0
      stored = ygg_c_copy(item, arg%dtype, arg%address, arg%count) <= arg%count
    end if
    if (.not. stored) write (0, '(A,I0,A,I0)') "a message has ", found%count, " items, and there is room for ", arg%count
  end function

  ! The count of rows before columns, or the length after text or an array.
  logical function is_length(args, at)
    type(yggptr), intent(in) :: args(:)
    integer, intent(in) :: at
    type(yggptr) :: other
    is_length = .false.
    if (at > size(args) .or. size(args) < 2) return
    if (associated(args(at)%holder) .or. args(at)%is_array .or. all(args(at)%dtype /= [5, 6])) return
    other = located(args(merge(2, at - 1, at == 1)))
    is_length = other%is_array .or. at > 1 .and. other%dtype == TEXT_TYPE
  end function

  integer(c_size_t) function field_of(arg)
    type(yggptr), intent(in) :: arg
    integer(4), pointer :: short
    integer(8), pointer :: long
    call c_f_pointer(arg%address, short)
    call c_f_pointer(arg%address, long)
    field_of = short
    if (arg%dtype == 6) field_of = long
  end function

  logical function sent(channel, args)
    type(yggcomm), intent(in) :: channel
    type(yggptr), intent(in) :: args(:)
    type(c_ptr) :: fields, field
    logical :: has_lengths, has_rows
    integer :: at, count
    has_lengths = size(args) > ygg_c_fields(channel%comm)
    has_rows = has_lengths .and. is_length(args, 1)
    fields = ygg_c_new(IS_LIST)
    at = merge(2, 1, has_rows)
    count = 0
    do while (at <= size(args))
      if (has_rows) then
        field = value_of(args(at), field_of(args(1)))
      else if (has_lengths .and. is_length(args, at + 1)) then
        field = value_of(args(at), field_of(args(at + 1)))
        at = at + 1
      else
        field = value_of(args(at))
      end if
      at = at + 1
      count = count + 1
      if (count == 1 .and. at > size(args) .and. .not. has_rows) then
        call ygg_c_free(fields)
        fields = field
      else
        call ygg_c_append(fields, field)
      end if
    end do
    sent = ygg_c_put(channel%comm, fields) >= 0
  end function

  logical function received(channel, args)
    type(yggcomm), intent(in) :: channel
    type(yggptr), intent(in) :: args(:)
    type(c_ptr) :: message, field, length
    type(ygg_value), pointer :: whole, found
    type(yggptr) :: first
    logical :: is_row, has_lengths, has_rows
    integer :: at, index, count
    message = ygg_c_take(channel%comm)
    received = c_associated(message)
    if (.not. received) return
    whole => described(message)
    first = located(args(1))
    is_row = whole%kind == IS_LIST .and. (size(args) > 1 .or. whole%count == 1 .and. first%dtype /= GENERIC_TYPE)
    count = merge(int(whole%count), 1, is_row)
    has_lengths = size(args) > count
    has_rows = has_lengths .and. is_length(args, 1)
    at = merge(2, 1, has_rows)
    do index = 1, count
      if (at > size(args)) error stop "a message has more fields than there are arguments"
      field = message
      if (is_row) field = ygg_c_item(message, int(index - 1, c_size_t))
      if (.not. stored(field, args(at))) received = .false.
      at = at + 1
      if (has_rows .or. has_lengths .and. is_length(args, at)) then
        found => described(field)
        length = ygg_c_scalar(6, c_loc(found%count))
        if (.not. stored(length, args(merge(1, at, has_rows)))) received = .false.
        call ygg_c_free(length)
        if (.not. has_rows) at = at + 1
      end if
    end do
    if (at <= size(args)) error stop "a message has fewer fields than there are arguments"
    call ygg_c_free(message)
  end function

#define ONE_WAY(NAME, DOES, SHAPE) logical function NAME(channel, args); type(yggcomm), intent(in) :: channel; type(yggptr), intent(in) :: args SHAPE; NAME = DOES(channel, [args]); end function
  ONE_WAY(ygg_send_one, sent, )
  ONE_WAY(ygg_send_many, sent, (:))
  ONE_WAY(ygg_recv_one, received, )
  ONE_WAY(ygg_recv_many, received, (:))
#define BOTH_WAYS(NAME, OUT, IN) logical function NAME(channel, request, reply); type(yggcomm), intent(in) :: channel; type(yggptr), intent(in) :: request OUT, reply IN; NAME = sent(channel, [request]); if (NAME) NAME = received(channel, [reply]); end function
  BOTH_WAYS(ygg_call_1_1, , )
  BOTH_WAYS(ygg_call_1_n, , (:))
  BOTH_WAYS(ygg_call_n_1, (:), )
  BOTH_WAYS(ygg_call_n_n, (:), (:))

  logical function ygg_send(channel, text, length)
    type(yggcomm), intent(in) :: channel
    class(*), target :: text
    integer, intent(in) :: length
    ygg_send = ygg_c_put(channel%comm, value_of(yggarg(text), int(length, c_size_t))) >= 0
  end function

  logical function ygg_recv(channel, text, length)
    type(yggcomm), intent(in) :: channel
    class(*), target :: text
    integer, intent(inout), target :: length
    select type (text)
    type is (character(*))
      length = ygg_c_recv(channel%comm, c_loc(text), len(text, c_size_t))
      ygg_recv = length >= 0
      if (ygg_recv) text(length + 1:) = ""
    class default
      ygg_recv = received(channel, [yggarg(text), yggarg(length)])
    end select
  end function

  logical function ygg_send_eof(channel)
    type(yggcomm), intent(in) :: channel
    ygg_send_eof = ygg_c_end(channel%comm) >= 0
  end function

  ! These four serve the main program that beamtwin writes around a function model.
  type(yggcomm) function ygg_open_function(inputs, outputs)
    character(*), intent(in) :: inputs, outputs
    ygg_open_function = yggcomm(ygg_c_function(c_text(inputs), c_text(outputs)))
  end function

  integer function ygg_argument_size(args, at)
    type(ygggeneric), intent(in) :: args
    integer, intent(in) :: at
    type(ygg_value), pointer :: found
    found => described(ygg_c_item(args%obj, at - 1_c_size_t))
    ygg_argument_size = int(found%count)
  end function

  subroutine ygg_argument(args, at, arg)
    type(ygggeneric), intent(in) :: args
    integer, intent(in) :: at
    type(yggptr), intent(in) :: arg
    if (.not. stored(ygg_c_item(args%obj, at - 1_c_size_t), arg)) error stop
  end subroutine

  subroutine ygg_add_result(results, arg, is_padded)
    type(ygggeneric), intent(in) :: results
    type(yggptr), intent(in) :: arg
    logical, intent(in) :: is_padded
    if (is_padded) call ygg_c_append(results%obj, value_of(arg))
    if (.not. is_padded) call ygg_c_append(results%obj, value_of(arg, arg%count))
  end subroutine

#define MAKER(NAME, TYPE, KIND) type(TYPE) function NAME(); NAME%obj = ygg_c_new(KIND); end function
  MAKER(init_generic, ygggeneric, 0)
  MAKER(init_generic_map, ygggeneric, IS_MAP)
  MAKER(init_generic_array, ygggeneric, IS_LIST)
  MAKER(init_ply, yggply, IS_MAP)
  MAKER(init_obj, yggobj, IS_MAP)
#define COUNTER(NAME) integer function NAME(mesh, kind); class(ygggeneric), intent(in) :: mesh; character(*), intent(in) :: kind; NAME = ygg_c_elements(mesh%obj, c_text(kind)); end function
  COUNTER(nelements_ply)
  COUNTER(nelements_obj)
#define SHOWER(NAME) subroutine NAME(item, indent); class(ygggeneric), intent(in) :: item; character(*), intent(in), optional :: indent; flush (6); call ygg_c_display(item%obj); end subroutine
  SHOWER(display_generic)
  SHOWER(display_ply)
  SHOWER(display_obj)
  SHOWER(display_ply_indent)
  SHOWER(display_obj_indent)
#define FREER(NAME) subroutine NAME(item); class(ygggeneric), intent(inout) :: item; call ygg_c_free(item%obj); item%obj = c_null_ptr; end subroutine
  FREER(free_generic)
  FREER(free_ply)
  FREER(free_obj)

#define COPIER(NAME, TYPE) type(TYPE) function NAME(item); type(TYPE), intent(in) :: item; NAME%obj = ygg_c_clone(item%obj); end function
  COPIER(copy_generic, ygggeneric)
  COPIER(copy_ply, yggply)
  COPIER(copy_obj, yggobj)
#define SIZER(NAME) integer function NAME(item); type(ygggeneric), intent(in) :: item; type(ygg_value), pointer :: found; found => described(item%obj); NAME = int(found%count); end function
  SIZER(generic_map_get_size)
  SIZER(generic_array_get_size)

  logical function is_generic_init(item)
    type(ygggeneric), intent(in) :: item
    is_generic_init = c_associated(item%obj)
  end function

  integer function add_generic_array(list, item)
    type(ygggeneric), intent(in) :: list, item
    call ygg_c_append(list%obj, ygg_c_clone(item%obj))
    add_generic_array = 0
  end function

  subroutine generic_map_get_keys(map, keys)
    type(ygggeneric), intent(in) :: map
    character(*), pointer :: keys(:)
    type(ygg_value), pointer :: found
    type(c_ptr), pointer :: each(:)
    character, pointer :: letters(:)
    integer :: at
    found => described(map%obj)
    allocate(keys(found%count))
    call c_f_pointer(found%keys, each, [found%count])
    do at = 1, size(keys)
      call c_f_pointer(each(at), letters, [ygg_c_length(each(at))])
      keys(at) = transfer(letters, repeat(" ", size(letters)))
    end do
  end subroutine

#define SETTER(NAME, SHAPE) subroutine NAME(map, key, item, units); type(ygggeneric), intent(in) :: map; character(*), intent(in) :: key; class(*), target :: item SHAPE; character(*), intent(in), optional :: units; call ygg_c_set(map%obj, c_text(key), ygg_c_with_units(value_of(yggarg(item)), c_text(units))); end subroutine
  SETTER(ygg_set_scalar, )
  SETTER(ygg_set_array, (:))
#define PLACER(NAME, SHAPE) subroutine NAME(list, at, item, units); type(ygggeneric), intent(in) :: list; integer, intent(in) :: at; class(*), target :: item SHAPE; character(*), intent(in), optional :: units; type(c_ptr) :: made; made = ygg_c_with_units(value_of(yggarg(item)), c_text(units)); if (ygg_c_place(list%obj, at - 1_c_size_t, made) == 0) call ygg_c_free(made); end subroutine
  PLACER(ygg_place_scalar, )
  PLACER(ygg_place_array, (:))

  ! Each gives a pointer to a new copy of the item.
#define GETTER(NAME, KEY, FIND, ITEM, SHAPE, SIZE) subroutine NAME(holder, key, item); type(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; ITEM, pointer :: item SHAPE; type(c_ptr) :: copy; type(ygg_value), pointer :: found; copy = FIND; found => described(copy); allocate(item SIZE); if (.not. stored(copy, yggarg(item))) error stop; call ygg_c_free(copy); end subroutine;
#define GETTERS(MAP, LIST, ITEM, SHAPE, SIZE) GETTER(MAP, character(*), ygg_c_get(holder%obj, c_text(key)), ITEM, SHAPE, SIZE) GETTER(LIST, integer, ygg_c_clone(ygg_c_item(holder%obj, key - 1_c_size_t)), ITEM, SHAPE, SIZE)
  GETTERS(ygg_map_real8, ygg_list_real8, real(8), , )
  GETTERS(ygg_map_real4, ygg_list_real4, real(4), , )
  GETTERS(ygg_map_integer, ygg_list_integer, integer, , )
  GETTERS(ygg_map_reals, ygg_list_reals, real(8), (:), (found%count))
  GETTERS(ygg_map_long, ygg_list_long, integer(8), , )
  GETTERS(ygg_map_logical, ygg_list_logical, logical, , )
  GETTERS(ygg_map_complex, ygg_list_complex, complex(8), , )
  GETTERS(ygg_map_singles, ygg_list_singles, real(4), (:), (found%count))
  GETTERS(ygg_map_integers, ygg_list_integers, integer, (:), (found%count))
#define TEXT_GETTER(NAME, KEY, FIND) subroutine NAME(holder, key, item); type(ygggeneric), intent(in) :: holder; KEY, intent(in) :: key; character(:), pointer :: item; type(c_ptr) :: copy; type(ygg_value), pointer :: found; copy = FIND; found => described(copy); allocate(character(found%count) :: item); if (.not. stored(copy, yggptr(c_loc(item), TEXT_TYPE, found%count))) error stop; call ygg_c_free(copy); end subroutine
  TEXT_GETTER(ygg_map_text, character(*), ygg_c_get(holder%obj, c_text(key)))
  TEXT_GETTER(ygg_list_text, integer, ygg_c_clone(ygg_c_item(holder%obj, key - 1_c_size_t)))
  GETTERS(ygg_map_generic, ygg_list_generic, type(ygggeneric), , )

end module
