"""Replies made ready to show, so that each number is rounded and each sentence worded once.

A view is a list of blocks (blocks.py). The terminal and the notebook (printing/), the report
(report/) and the web page (page/) lay those blocks out, and none of them rewords one.
"""
