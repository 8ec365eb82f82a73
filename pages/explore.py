"""Explore: the rule, its risk and a denoised signal."""

import streamlit as st

st.title("Explore")
