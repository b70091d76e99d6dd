"""The site. It needs no network: formulas become MathML, and Sphinx's search works from a folder."""

import dataclasses
import os
import shutil
import sys
from importlib.metadata import version as installed
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer

from numeric.display import Result

project = html_title = "smoothpaste"
release = installed("smoothpaste")
extensions = ["myst_nb", "sphinx.ext.autodoc"]
exclude_patterns = ["**/.ipynb_checkpoints"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "none"

# The tutorials run as the site is built, and their shell lines find this environment's command.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
nb_execution_mode = "force"
nb_execution_in_temp = nb_execution_raise_on_error = nb_merge_streams = True
nb_execution_timeout = 300

default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = html_show_sphinx = html_copy_source = False


def _formula(writer, node):
    if isinstance(node, nodes.math):
        writer.body.append(convert(node.astext()))
    else:
        writer.body.append(f'<div class="formula">{convert(node.astext(), display="block")}</div>')
    raise nodes.SkipNode


def _no_constructor_for_results(_app, _kind, _name, value, _options, _signature, _returns):
    if isinstance(value, type) and issubclass(value, Result):
        return "", None
    return None


def _attributes_of_results(_app, _kind, _name, value, _options, lines):
    if isinstance(value, type) and dataclasses.is_dataclass(value):
        names = [f"`{field.name}`" for field in dataclasses.fields(value) if not field.name.startswith("_")]
        lines += ["", f"Attributes: {', '.join(names)}.", ""]


def _offer_notebook(app, page, _template, context, _tree):
    source = Path(app.env.doc2path(page)) if page in app.env.found_docs else None
    if source and source.suffix == ".ipynb":
        target = Path(app.outdir, f"{page}.ipynb")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)
        link = f'</h1><p><a href="{source.name}" download>Download this page as a Jupyter notebook</a></p>'
        context["body"] = context["body"].replace("</h1>", link, 1)


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", inline_renderers=(_formula, None), block_renderers=(_formula, None))
    app.connect("autodoc-process-signature", _no_constructor_for_results)
    app.connect("autodoc-process-docstring", _attributes_of_results)
    app.connect("html-page-context", _offer_notebook)
