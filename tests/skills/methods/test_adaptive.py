import unlatch


def test_a_hinge_guessed_too_near_converges_on_the_robot():
    overrides = {"blackboard.hinge_left": 0.2, "task.angle_deg": 65}
    result = unlatch.run("cabinet", tree="adaptive", overrides=overrides)
    assert (result.outcome, result.truth.goal_reached) == ("opened", True)
    assert result.figures["radial_force_error"] < 1
    assert result.figures["direction_error_deg"] < 3
    assert result.truth.late_side_force < 1.5


def test_a_guess_at_the_handle_is_refused_and_the_handle_let_go():
    result = unlatch.run("cabinet", tree="adaptive", overrides={"blackboard.hinge_left": 0.0})
    assert (result.outcome, result.reason) == ("failed", "bad_guess")
    assert "Release" in result.nodes
