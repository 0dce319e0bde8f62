! Between Fortran's own variables and the interface's types.

#define UNSIGNED_MAKER(BYTES) type(JOINED(ygguint,BYTES)) function JOINED(ygg_unsigned,BYTES)(x) result(made); integer(BYTES), intent(in) :: x; if (x < 0) error stop "an unsigned integer cannot be negative"; made%x = x; end function;
  EACH_UNSIGNED(UNSIGNED_MAKER)
  ! The upper half of the range is held as negative numbers, which have the same bits.
#define UNSIGNED_SETTER(BYTES) subroutine JOINED(ygg_set_unsigned,BYTES)(made, x); type(JOINED(ygguint,BYTES)), intent(out) :: made; integer, intent(in) :: x; if (x < 0 .or. x >= 256.0_8**BYTES) error stop "a number does not fit in its unsigned integer"; made%x = int(x, BYTES); end subroutine;
  EACH_UNSIGNED(UNSIGNED_SETTER)

  ! An array gets a copy of a holder's items. A holder points to an array's, unless they are strided.
#define TO_ARRAY(KIND, ITEM, CODE) subroutine JOINED(ygg_from_,KIND)(in, out); type(JOINED(KIND,_1d)), intent(in) :: in; ITEM, allocatable, intent(out) :: out(:); if (associated(in%x)) then; out = in%x; else; allocate(out(0)); end if; end subroutine;
#define TO_HOLDER(KIND, ITEM, CODE) subroutine JOINED(ygg_to_,KIND)(in, out); ITEM, target, intent(in) :: in(:); type(JOINED(KIND,_1d)), intent(out) :: out; out%is_borrowed = is_contiguous(in); out%x => in; if (.not. out%is_borrowed) allocate(out%x, source=in); end subroutine;
  EACH_KIND(TO_ARRAY)
  EACH_KIND(TO_HOLDER)

  subroutine ygg_from_letters(in, out)
    type(yggchar_r), intent(in) :: in
    character(:), allocatable, intent(out) :: out
    out = ""
    if (associated(in%x)) out = transfer(in%x, repeat(" ", size(in%x)))
  end subroutine
