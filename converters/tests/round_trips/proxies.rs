//! Proxies as another program writes them.

use scadkit_objects::Units;

use crate::forms::{Files, Form};

const FOREIGN: &str = r#"{"speckle_type":"Speckle.Core.Models.Collections.Collection","name":"yard","version":3,
"elements":[
 {"speckle_type":"Objects.Geometry.Mesh","id":"m","applicationId":"slab","vertices":[0,0,0,1,0,0,0,1,0],"faces":[3,0,1,2],"units":"cm"},
 {"speckle_type":"Speckle.Core.Models.Instances.InstanceProxy","id":"i","applicationId":"first","definitionId":"tile",
  "maxDepth":0,"transform":[1,0,0,2,0,1,0,0,0,0,1,0,0,0,0,1],"units":"m"}],
"instanceDefinitionProxies":[{"speckle_type":"Speckle.Core.Models.Instances.InstanceDefinitionProxy",
 "applicationId":"tile","maxDepth":0,"name":"Tile","objects":["slab"]}],
"renderMaterialProxies":[{"speckle_type":"Objects.Other.RenderMaterialProxy","applicationId":"paint","objects":["first"],
 "value":{"speckle_type":"Objects.Other.RenderMaterial","name":"red","diffuse":-65536}}]}"#;

#[test]
fn a_member_is_drawn_only_through_instances_and_takes_their_material() {
    let model = Form::PROXIES.read(&Files::of(FOREIGN)).unwrap();
    let meshes: Vec<_> = model.resolve(Units::Millimeters).meshes().collect();
    assert_eq!(meshes.len(), 1);
    assert_eq!(meshes[0].transform.apply([1.0, 0.0, 0.0]), [2010.0, 0.0, 0.0]);
    assert_eq!(meshes[0].material.unwrap().name, "red");
}

#[test]
fn application_ids_are_written_again() {
    let first = Form::PROXIES.write(&Form::PROXIES.read(&Files::of(FOREIGN)).unwrap());
    let text = String::from_utf8_lossy(&first.main);
    for kept in [
        r#""definitionId":"tile""#,
        r#""objects":["slab"]"#,
        r#""applicationId":"paint","objects":["first"]"#,
    ] {
        assert!(text.contains(kept), "{kept} is not in {text}");
    }
    assert!(Form::PROXIES.write(&Form::PROXIES.read(&first).unwrap()) == first);
}

#[test]
fn errors_name_the_object() {
    for (from, to, expected) in [
        (
            r#""definitionId":"tile""#,
            r#""definitionId":"x""#,
            r#"InstanceProxy (id i): its definition "x" is not in"#,
        ),
        (r#"["slab"]"#, r#"[7]"#, r#""Tile": `objects` is not a list of application ids"#),
        (r#"["slab"]"#, r#"["slab","first"]"#, "cycle: Tile → Tile"),
        ("[3,0,1,2]", "[3,0,1,9]", "Mesh (id m): face 0 uses vertex 9"),
        ("[1,0,0,2,", "[", "(id i): its matrix has 12 numbers"),
        (r#""units":"m""#, r#""units":"ell""#, r#"(id i): unknown unit "ell""#),
    ] {
        // The cycle takes the first instance out of the scene, so there is a second.
        let second = r#""elements":[{"speckle_type":"Speckle.Core.Models.Instances.InstanceProxy",
            "definitionId":"tile","transform":[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1]},"#;
        let text = FOREIGN.replace(from, to).replace(r#""elements":["#, second);
        let error = Form::PROXIES.read(&Files::of(&text)).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
