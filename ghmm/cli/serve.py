"""`ghmm serve`."""

import click

from ghmm.cli import options


@click.command("serve")
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Listen here. Whoever can reach the address can use the server: it asks for no password.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="PORT",
    help="0 takes any free port.  [default: 8000]",
)
@options.model_option
@options.words_option
@options.encoding_option
def command(host: str, port: int, model: str, words: tuple[str, ...], encoding: str | None) -> None:
    """Serve a model over HTTP, with a page to try it on.

    Needs ghmm[serve]. /openapi.json describes POST /correct, POST /suggest and GET /health.

    \b
    Examples:
      ghmm serve
      ghmm serve --model en-query --port 9000 --words brands.txt
    """
    from ghmm.serve import create_app
    from ghmm.serve.listening import listen, run, url_of

    with listen(host, port) as listener:
        app = create_app(options.load_corrector(model, words, encoding))
        click.echo(f"ghmm: serving {model} at {url_of(listener)} (Ctrl-C stops)", err=True)
        run(app, listener)
