"""Celery workers on PostgreSQL and Redis, and what goes wrong with them."""

from redis import Redis

from tests.servers import wait_for


def start_a_run(analyst):
    """Returns the job's number."""
    return int(analyst.submit("/runs/1/again/").split("/")[-2])


def test_a_run_whose_worker_is_killed_is_finished_by_another_and_stored_once(large):
    doomed = large.start_worker()
    large.start_beat()
    large.serve("--port=0")
    # The run's own row is written by then, and not yet committed.
    with large.stalling("runs_freshness") as until_stalled:
        job = start_a_run(large.sign_in())
        until_stalled()
        large.kill(doomed)
    assert large.rows(f"SELECT status FROM jobs_job WHERE id = {job}") == [("running",)]
    assert large.count("runs_run") == 1

    large.start_worker()
    large.settles_clean()
    assert large.rows(f"SELECT attempt FROM jobs_job WHERE id = {job}") == [(2,)]
    assert large.count("runs_run") == large.count("audit_event WHERE action = 'run.finished'") == 2


def test_work_submitted_while_redis_is_down_is_done_when_it_returns(large, redis):
    large.start_worker()
    large.start_beat()
    large.serve("--port=0")
    start_a_run(large.sign_in())
    large.wait_for_jobs()

    redis.stop()
    analyst = large.sign_in("analyst1")
    job = start_a_run(analyst)
    assert "Waiting for a worker" in analyst.get(f"/jobs/{job}/").text
    ready = analyst.get("/health/ready/")
    assert (ready.status_code, ready.json()["broker"]) == (503, "unavailable")
    assert analyst.get("/health/").status_code == 200

    redis.start()
    large.settles_clean()
    assert large.count("runs_run") == 3
    assert analyst.get("/health/ready/").status_code == 200


def test_a_task_delivered_again_during_and_after_its_run_is_done_once(large, redis):
    large.serve("--port=0")
    job = start_a_run(large.sign_in())
    with Redis.from_url(redis.url) as broker:
        [message] = broker.lrange("celery", 0, -1)

        def deliver_again():
            broker.lpush("celery", message, message)
            wait_for(lambda: not broker.llen("celery"), "a worker to take the messages")

        with large.stalling("runs_freshness") as until_stalled:
            workers = [large.start_worker(), large.start_worker()]
            deliver_again()
            until_stalled()
            deliver_again()
        large.wait_for_jobs()
        deliver_again()
        wait_for(lambda: not broker.exists("unacked"), "the workers to start on the messages")
    for worker in workers:
        worker.terminate()  # which lets it finish what it has started
        worker.wait(120)
    large.settles_clean()
    assert large.rows(f"SELECT attempt FROM jobs_job WHERE id = {job}") == [(1,)]
    assert large.count("runs_run") == 2


def test_sign_in_limits_hold_across_servers_and_without_redis(large, redis):
    redis.stop()
    large.serve("--port=0")
    for _ in range(5):
        large.visitor().try_password("analyst0", "wrong")
    large.serve("--port=0")
    assert "too many failed attempts" in large.visitor().try_password("analyst0", "wrong").text
    large.sign_in("analyst1")
