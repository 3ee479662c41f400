import html

import numpy as np
import pytest
from plotly import graph_objects as go

from mpersist_sklearn import ImageBifiltration, MatchingDistance, plotting

LINK = '<a href="page.html">here</a>'


@pytest.mark.parametrize("container", [list, np.array])
def test_names_show_exactly_as_given(measured, container):
    names = [LINK, "<b>$x$ &lt; 1"]
    figure = plotting.plot_shape(measured[0], names=container(names))
    titles = [annotation.text for annotation in figure.layout.annotations]
    assert not set("<>$") & set("".join(titles))
    assert list(map(html.unescape, titles)) == names


def test_every_name_and_label_stays_text(measured, rows):
    [image] = ImageBifiltration().fit_transform([np.eye(5)])
    shape, names = measured[0], [LINK, LINK]
    for count, figure in [
        (1, plotting.plot_shape(shape, colorbar_title=LINK)),
        (2, plotting.plot_neighbors(shape, [shape], labels=[LINK], query_label=LINK)),
        (1, plotting.plot_neighbors(shape, [], colorbar_title=LINK)),
        (4, plotting.plot_matching(rows[0], rows[1], names=names)),
        (2, plotting.plot_line_distances(rows[0], rows[1], names=names)),
        (2, plotting.plot_hilbert_function(rows[0], homology_dimensions=0, names=names)),
        (2, plotting.plot_signed_barcode(rows[0], names=names)),
        (3, plotting.plot_sublevel(image, names=names)),
        (1, plotting.plot_precision_recall({LINK: np.eye(2)}, [0, 0])),
    ]:
        text = str(figure.to_dict())
        assert "<a" not in text and html.unescape(text).count(LINK) == count


@pytest.mark.parametrize("layout", [dict, go.Layout])
def test_no_link_gets_in_through_plotly_params(layout):
    params = {
        "layout": layout(title=LINK, xaxis={"ticktext": np.array([LINK.upper()])}),
        "traces": {"name": LINK, "hovertext": [[LINK]]},
    }
    figure = MatchingDistance.plot(np.eye(1), plotly_params=params)
    [trace], axis = figure.data, figure.layout.xaxis
    for text in (figure.layout.title.text, axis.ticktext[0], trace.name, trace.hovertext[0][0]):
        assert "<" not in text and html.unescape(text).lower() == LINK


def test_plotly_params_keep_plain_formatting():
    template = "<b>%{z:<5}</b><br>H<sub>0</sub> < 1<extra></extra>"
    figure = MatchingDistance.plot(np.eye(1), plotly_params={"traces": {"hovertemplate": template}})
    assert figure.data[0].hovertemplate == template
