//! Addresses as browsers show them. Nothing here opens a connection.

use scadkit::converters::server::{Address, Client, ErrorKind, Token};

use crate::support::assert_error;

fn parse(text: &str) -> Address {
    text.parse().unwrap()
}

#[test]
fn what_a_browser_adds_or_hides_makes_no_difference() {
    for (text, expected) in [
        ("https://a.example/projects/p/models/m/", "https://a.example/projects/p/models/m"),
        (" HTTPS://A.example:443/projects/p/models/m?a=b/c#d=1\n", "https://a.example/projects/p/models/m"),
        (
            "https://a.example/projects/p/models/m#embed={\"a\":1,\"b\":2}",
            "https://a.example/projects/p/models/m",
        ),
        ("https://a.example:8443/projects/p/models/m%40v", "https://a.example:8443/projects/p/models/m@v"),
        ("https://a.example/projects/p/models/m/versions", "https://a.example/projects/p/models/m"),
        ("https://a.example/projects/p/models/", "https://a.example/projects/p"),
        ("a.example/projects/p/models/m@v", "https://a.example/projects/p/models/m@v"),
        ("localhost:3000/projects/p", "http://localhost:3000/projects/p"),
        ("http://[::1]:3000/projects/p", "http://[::1]:3000/projects/p"),
    ] {
        assert_eq!(parse(text).to_string(), expected);
    }
}

#[test]
fn an_address_that_is_not_of_one_model_says_what_it_is() {
    for (path, problem) in [
        ("projects/p/models/a,b@v", "several models"),
        ("projects/p/models/a%2Cb", "several models"),
        ("projects/p/models/$walls", "a folder"),
        ("projects/p/models/%24walls%2Finner", "a folder"),
        ("projects/p/models/all", "all models"),
        ("projects/p/models/0123456789abcdef0123456789abcdef", "an object"),
        ("projects/p/models/m@", "is empty"),
        ("projects/%2E%2E/models/m", "more than letters and digits"),
        ("streams/p/branches/main", "a stream"),
        ("", "not that of a Speckle project"),
    ] {
        assert_error(format!("https://a.example/{path}").parse::<Address>(), ErrorKind::Address, &[problem]);
    }
    for start in ["ftp://a.example", "https://me:pw@a.example", "https://a.example:99999", "https://"] {
        assert_error(
            format!("{start}/projects/p").parse::<Address>(),
            ErrorKind::Address,
            &["does not start"],
        );
    }
}

#[test]
fn a_name_goes_with_a_project() {
    let project = || parse("https://a.example/projects/p");
    assert_error(Client::new(project(), None), ErrorKind::Address, &["no model"]);
    assert_eq!(project().with_model_name(" Walls / Inner/").unwrap().model_name(), Some("walls/inner"));
    for name in ["", " / ", "a,b", "$a", "#a", "a\\b"] {
        assert_error(project().with_model_name(name), ErrorKind::Address, &["cannot be called"]);
    }
    assert_error(
        parse("a.example/projects/p/models/m").with_model_name("a"),
        ErrorKind::Address,
        &["already"],
    );
}

#[test]
fn no_client_is_made_that_would_send_a_token_unencrypted() {
    let (address, token) = (parse("http://a.example/projects/p/models/m"), Token::new("secret").unwrap());
    assert_error(Client::new(address.clone(), Some(token)), ErrorKind::Token, &["unencrypted", "https://"]);
    assert!(Client::new(address, None).is_ok());
}
