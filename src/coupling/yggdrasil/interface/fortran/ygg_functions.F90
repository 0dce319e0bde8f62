! For the main program that beamtwin writes around a function model.

  type(yggcomm) function ygg_open_function(inputs, outputs)
    character(*), intent(in) :: inputs, outputs
    ygg_open_function = yggcomm(ygg_c_function(c_text(inputs), c_text(outputs)))
  end function

  subroutine ygg_expect_arguments(args, count, name)
    type(ygggeneric), intent(in) :: args
    integer, intent(in) :: count
    character(*), intent(in) :: name
    call ygg_c_expect(args%obj, SIZED(count), SIZED(count), c_text(name))
  end subroutine

  ! Along an axis, or for axis 0 in all.
  integer function ygg_argument_size(args, at, axis)
    type(ygggeneric), intent(in) :: args
    integer, intent(in) :: at, axis
    type(ygg_value), pointer :: found
    integer(c_size_t), allocatable :: axes(:)
    found => described(ygg_c_item(args%obj, at - 1_c_size_t))
    axes = axes_of(found)
    if (axis > size(axes)) error stop "an array came with fewer axes than its argument has"
    ygg_argument_size = int(found%count)
    if (axis > 0) ygg_argument_size = int(axes(axis))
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
