//! The OSC panel. Packets go to 127.0.0.1 alone.

use crate::harness::EditorHarness;
use std::net::UdpSocket;
use zonal_core::params::Product;

#[test]
fn busy_port_says_so_and_a_free_one_shows_the_pose_until_it_is_recentred() {
    let [sender, busy] = [0, 1].map(|_| UdpSocket::bind("127.0.0.1:0").unwrap());
    let port = busy.local_addr().unwrap().port();
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    assert!(!editor.says("Port"));
    assert!(editor.click("OSC").click("Port").enter("70000").fault().contains("from 1 to 65535"));
    editor.click("Dismiss").click("Port").enter(&port.to_string()).click("Listen");
    assert!(editor.says(&format!("OSC: Port {port} is in use")) && editor.says("Not listening"));

    drop(busy);
    editor.click("Listen").click("Listen");
    let has_arrived = (0..1000).any(|_| {
        sender.send_to(b"/yaw\0\0\0\0,i\0\0\0\0\0\x25", ("127.0.0.1", port)).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(5));
        editor.settle().says("Messages are arriving")
    });
    assert!(has_arrived && editor.says("37°"));
    assert!(editor.click("Flip yaw").says("-37°"));
    assert!(!editor.click("Recentre").says("37°"));
    assert!(editor.edits().is_empty());
}
