"""Helpers for the tests that drive a page in Chromium."""

from playwright.sync_api import expect

from tests.support.live import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)
MARKUP = '<img src=x onerror="alert(1)">'


def ask(page, line, answer):
    page.keyboard.insert_text(line)
    page.keyboard.press("Enter")
    expect(page.get_by_role("log")).to_contain_text(answer)
