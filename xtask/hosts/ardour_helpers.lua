-- What the scripts for Ardour share. `ardour.py` runs it before each.

function add(track, name, kind)
	local processor = ARDOUR.LuaAPI.new_plugin(Session, name, kind or ARDOUR.PluginType.VST3, "")
	assert(not processor:isnil(), name .. " was not found")
	assert(track:add_processor_by_index(processor, -1, nil, true) == 0, name .. " was refused")
	return processor
end

function index_of(processor, name)
	local plugin = processor:to_insert():plugin(0)
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(index) == name then return index end
	end
	error("there is no parameter " .. name)
end

-- Values are in their own unit, or the place of a choice.
function set(processor, values)
	for name, value in pairs(values) do
		assert(ARDOUR.LuaAPI.set_processor_param(processor, index_of(processor, name), value))
	end
end

function control(processor, name)
	local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index_of(processor, name))
	return processor:to_automatable():automation_control(parameter, false)
end

function new_track(name, inputs, outputs)
	local last = ARDOUR.PresentationInfo.max_order
	local track = Session:new_audio_track(inputs, outputs, nil, 1, name, last, ARDOUR.TrackMode.Normal, false):front()
	track:set_strict_io(false)
	return track
end

-- Lists a file for each channel.
function bounce_through(processor, track, frames, label, start)
	local region = track:to_track():bounce_range(start or 0, frames, ARDOUR.InterThreadInfo(), processor, true, label)
	for channel = 0, region:to_audioregion():n_channels() - 1 do
		print("BOUNCE", label, region:source(channel):to_filesource():path())
	end
	return region
end

function save_and_close()
	-- Some controls change only with the next block.
	ARDOUR.LuaAPI.usleep(500000)
	Session:save_state("", false, false, false, false, false)
	close_session()
end

folder = os.getenv("ZONAL_SESSION")
AudioEngine:set_backend("None (Dummy)", "", "")
AudioEngine:set_device_name("Sine Wave")
