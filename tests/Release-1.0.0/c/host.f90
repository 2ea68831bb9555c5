! Two layers flow along a channel between a cold and a hot wall. Points leave at one end, and the upkeep makes new ones at the other.
module walls
    use, intrinsic :: iso_c_binding
    implicit none
contains
    ! 0 on the bottom wall, and 1 on the top wall.
    function wall_temperature(position, normal, index, data) result(temperature) bind(c)
        real(c_double), intent(in) :: position(3), normal(3)
        integer(c_int), value :: index
        type(c_ptr), value :: data
        real(c_double) :: temperature
        temperature = position(2)
    end function
end module

program moving_layers
    use, intrinsic :: iso_c_binding
    use fastgfdm
    use walls
    implicit none
    real(c_double), parameter :: h = 0.05d0, jump = 1d6
    real(c_double), allocatable :: x(:), y(:), eta(:), old_eta(:), u(:)
    real(c_double) :: error, added, total_added = 0
    type(c_ptr) :: channel, cloud, problem, solver
    integer(c_int) :: boundary, step

    call check(fastgfdm_domain_box(2, [0d0, 0d0], [2d0, 1d0], channel))
    call check(fastgfdm_cloud_generate(channel, h, c_null_ptr, c_null_ptr, cloud))
    call check(fastgfdm_problem_create(problem))
    call check(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "bottom,top" // c_null_char, boundary=boundary))
    call check(fastgfdm_set_boundary_function(problem, boundary, FASTGFDM_VALUE, c_funloc(wall_temperature), c_null_ptr))
    call check(fastgfdm_solver_create(problem, cloud, c_null_ptr, solver))
    call fetch_points()
    allocate(eta, source=merge(jump, 1d0, y > 0.5d0))

    do step = 1, 20
        x = x + 0.08d0 * y * (1 - y)
        call check(fastgfdm_free(cloud))
        call check(fastgfdm_cloud_mend(channel, h, size(x), x, y, diffusivity=eta, options=c_null_ptr, cloud=cloud))
        call fetch_points()
        call move_alloc(eta, old_eta)
        allocate(eta(size(x)))
        call check(fastgfdm_cloud_carry(cloud, FASTGFDM_CARRY_COPY, size(old_eta), old_eta, size(eta), eta))

        call check(fastgfdm_solver_move_points(solver, cloud))
        call check(fastgfdm_set_values(solver, FASTGFDM_DIFFUSIVITY, size(eta), eta))
        call check(fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, size(u), u))
        call check(fastgfdm_get_number(cloud, "added" // c_null_char, added))
        total_added = total_added + added
    end do

    ! The points know where the layers meet only to within their spacing, and u has the slope 2 there.
    error = maxval(abs(u - min(2 * y, 1d0)))
    print '(a, i0, a, f6.4, a, f6.4)', "new points: ", nint(total_added), "; largest error ", error, ", expected below ", h
    if (.not. (error < h) .or. total_added < 100 .or. any(eta > 1 .and. eta < jump)) error stop "wrong result"

    if (fastgfdm_set_values(solver, FASTGFDM_DIFFUSIVITY, size(eta), -eta) /= FASTGFDM_INVALID_INPUT) error stop "no refusal"
    if (index(fastgfdm_error_message(), "must be positive") == 0) error stop "no message"
    call check(fastgfdm_free(solver))
    call check(fastgfdm_free(problem))
    call check(fastgfdm_free(cloud))
    call check(fastgfdm_free(channel))

contains
    subroutine check(status)
        integer(c_int), intent(in) :: status
        if (status /= FASTGFDM_OK) error stop fastgfdm_error_message()
    end subroutine

    ! Sizes x, y and u for the cloud, and reads its points.
    subroutine fetch_points()
        real(c_double) :: points
        call check(fastgfdm_get_number(cloud, "points" // c_null_char, points))
        if (allocated(x)) deallocate(x, y, u)
        allocate(x(nint(points)), y(nint(points)), u(nint(points)))
        call check(fastgfdm_get_array(cloud, "x" // c_null_char, size(x), x))
        call check(fastgfdm_get_array(cloud, "y" // c_null_char, size(y), y))
    end subroutine
end program
