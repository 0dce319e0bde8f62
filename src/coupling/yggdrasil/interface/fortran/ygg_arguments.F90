! One variable to and from one value.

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
    ARRAY_CASE(logical, LOGICAL_TYPE)
    type is (character(*)); arg = yggptr(c_loc(x), TEXT_TYPE, size(x, kind=c_size_t), len(x, c_size_t), len(x) > 1)
    class default; error stop "yggarg takes arrays of numbers and of text"
    end select
  end function

#define SHAPED_ARGUMENT(NAME, SHAPE) type(yggptr) function NAME(x) result(arg); class(*), target :: x SHAPE; select type (x); EACH_NUMBER(ARRAY_CASE) ARRAY_CASE(logical, LOGICAL_TYPE) class default; error stop "yggarg takes several axes only for numbers"; end select; arg%ndim = size(shape(x)); arg%shape(:arg%ndim) = shape(x); end function
  SHAPED_ARGUMENT(yggarg_plane, (:, :))
  SHAPED_ARGUMENT(yggarg_block, (:, :, :))

  ! What is no array has one axis.
  function axes_of(found) result(axes)
    type(ygg_value), intent(in) :: found
    integer(c_size_t), allocatable :: axes(:)
    integer(c_size_t), pointer :: own(:)
    axes = [found%count]
    if (found%ndim < 2) return
    call c_f_pointer(found%shape, own, [found%ndim])
    axes = own
  end function

  ! With a holder's items in its place. Given a value that has come, the holder first gets room for it.
#define ROOM(SIZES) if (present(found)) then; if (associated(holder%x)) deallocate(holder%x); allocate(holder%x SIZES); end if;
#define ITEMS(CODE) located = yggptr(c_null_ptr, CODE, 0, 0, CODE /= TEXT_TYPE); if (associated(holder%x)) located = yggptr(c_loc(holder%x), CODE, size(holder%x, kind=c_size_t), 0, CODE /= TEXT_TYPE);
#define OWN_SHAPE if (present(found)) allocate(holder%shape, source=axes);
#define AXES(SIZES) located%ndim = size(SIZES); located%shape(:located%ndim) = SIZES;
#define GIVEN_BACK if (present(found) .and. holder%is_borrowed) then; nullify(holder%x); holder%is_borrowed = .false.; end if;
#define CASE_1D(KIND, ITEM, CODE) type is (JOINED(KIND,_1d)); GIVEN_BACK ROOM((found%count)) ITEMS(CODE)
#define CASE_2D(KIND, ITEM, CODE) type is (JOINED(KIND,_2d)); ROOM((axes(1), product(axes(2:)))) ITEMS(CODE) OWN_SHAPE if (associated(holder%x)) then; AXES(shape(holder%x)) end if;
#define CASE_ND(KIND, ITEM, CODE) type is (JOINED(KIND,_nd)); ROOM((found%count)) ITEMS(CODE) OWN_SHAPE if (associated(holder%shape)) then; AXES(holder%shape) end if;
  type(yggptr) function located(arg, found)
    type(yggptr), intent(in) :: arg
    type(ygg_value), intent(in), optional :: found
    integer(c_size_t), allocatable :: axes(:)
    located = arg
    if (.not. associated(arg%holder)) return
    if (present(found)) axes = axes_of(found)
    select type (holder => arg%holder)
    EACH_KIND(CASE_1D)
    EACH_KIND(CASE_2D)
    EACH_KIND(CASE_ND)
    type is (yggchar_r); ROOM((found%count)) ITEMS(TEXT_TYPE)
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
    logical, pointer :: truths(:)
    logical(c_bool), allocatable, target :: narrow(:)
    integer(c_size_t) :: at
    arg = located(given)
    if (present(count)) arg%count = count
    if (arg%dtype == LOGICAL_TYPE) then
      call c_f_pointer(arg%address, truths, [arg%count])
      narrow = truths
      arg%address = c_loc(narrow)
    end if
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
    else if (arg%ndim > 1) then
      value_of = ygg_c_shaped(arg%dtype, arg%address, arg%ndim, arg%shape)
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
    logical, pointer :: truths(:)
    logical(c_bool), allocatable, target :: narrow(:)
    found => described(item)
    arg = located(given, found)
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
    else if (arg%dtype == LOGICAL_TYPE) then
      allocate(narrow(arg%count), source=.false._c_bool)
      stored = ygg_c_copy(item, arg%dtype, c_loc(narrow), arg%count) <= arg%count
      call c_f_pointer(arg%address, truths, [arg%count])
      truths = narrow
    else
      if (arg%dtype == TEXT_TYPE) call c_f_pointer(arg%address, letters, [arg%count])
      if (arg%dtype == TEXT_TYPE) letters = " "
      stored = ygg_c_copy(item, arg%dtype, arg%address, arg%count) <= arg%count
    end if
    if (.not. stored) write (0, '(A,I0,A,I0)') "a message has ", found%count, " items, and there is room for ", arg%count
  end function
